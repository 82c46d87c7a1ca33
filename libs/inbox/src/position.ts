import { AnnalError } from '#errors';
import type { InboxState, KeyValueStore } from '#events';
import type { RecordedTarget } from './recorded-targets';

const KEY = 'inbox.position';
const FORMAT = 1;

/** All that makes a batch the same command to the same shards when it is sent again. */
export interface Batch {
  /** Sequences in the inbox. */
  first: number;
  last: number;
  /** The command's number. */
  command: number;
  targets: RecordedTarget[];
}

/** The field names are those in the store. */
interface Recorded {
  format: number;
  /** The identity of the inbox that the sequences are in. */
  inbox: string;
  /** Each message up to this sequence is applied or rejected. */
  done: number;
  last_command: number;
  /** The next batch, which may have had some or all of its effect. */
  batch?: Batch;
}

/** How many messages are neither applied nor rejected yet. */
export async function waitingMessagesOf(
  { identity, first, last }: InboxState,
  store: KeyValueStore,
): Promise<number> {
  const { done } = await Position.load(store, identity);
  return Math.max(0, last - Math.max(done, first - 1));
}

/** Another controller has moved the position. */
export class Overtaken extends Error {}

/** How far the inbox has been applied. Each change is a compare-and-set, so two controllers agree on every batch. */
export class Position {
  private constructor(
    private readonly store: KeyValueStore,
    private recorded: Recorded,
    public revision: number,
  ) {}

  static async load(store: KeyValueStore, inbox: string): Promise<Position> {
    const start = { format: FORMAT, inbox, done: 0, last_command: 0 };
    const entry = await store.get(KEY);
    if (!entry) return new Position(store, start, 0);
    const recorded = JSON.parse(Buffer.from(entry.value).toString()) as Recorded;
    if (recorded.format !== FORMAT) {
      const reason = `the inbox's position has format ${recorded.format}, and this Annal reads format ${FORMAT}`;
      throw new AnnalError('index_format_too_new_exception', reason);
    }
    const current = recorded.inbox === inbox ? recorded : { ...start, last_command: recorded.last_command };
    return new Position(store, current, entry.revision);
  }

  get done(): number {
    return this.recorded.done;
  }

  get batch(): Batch | undefined {
    return this.recorded.batch;
  }

  /** Records the next batch, and with that the end of the one before. */
  async begin(extent: Omit<Batch, 'command'>, epochMillis: number): Promise<Batch> {
    // Following the clock keeps it above the commands that an index restored from another cluster remembers.
    const command = Math.max(this.recorded.last_command + 1, epochMillis);
    const batch = { ...extent, command };
    await this.save({ done: this.batch?.last ?? this.done, last_command: command, batch });
    return batch;
  }

  /** Records the end of the batch, if there is one. */
  async finish(): Promise<void> {
    if (this.batch) await this.save({ done: this.batch.last, batch: undefined });
  }

  private async save(changes: Partial<Recorded>): Promise<void> {
    const recorded = { ...this.recorded, ...changes };
    const revision = await this.store.put(KEY, Buffer.from(JSON.stringify(recorded)), this.revision);
    if (revision === undefined) throw new Overtaken();
    this.recorded = recorded;
    this.revision = revision;
  }
}
