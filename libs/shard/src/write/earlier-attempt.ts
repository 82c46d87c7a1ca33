import { AnnalError } from '#errors';
import { type DocumentEvent, isExpired } from '#events';
import type { Write, WriteCommand, Written } from '../commands';
import { commandKey, type CommandMemory } from '../state/command-memory';
import type { Contents } from '../state/contents';
import type { Head } from '../state/head';
import { written } from './results';

/** What a command already did, when it was sent before. */
export class EarlierAttempt {
  private constructor(
    private readonly contents: Contents,
    private readonly eventsByItem: Map<number, DocumentEvent>,
    /** Items are decided in order, so one before this that has no event was refused or changed nothing. */
    readonly lastItem: number,
  ) {}

  /** `undefined` if the command has had no effect. Throws if that can no longer be told. */
  static async of(
    command: WriteCommand,
    memory: CommandMemory,
    contents: Contents,
  ): Promise<EarlierAttempt | undefined> {
    if (memory.isOvertaken(command.id)) {
      throw new AnnalError(
        'unavailable_shards_exception',
        'the shard has applied a later batch of the inbox',
      );
    }
    const trace = memory.find(command.id);
    if (!trace && command.retry && memory.mayHaveForgotten(command.id)) {
      const reason =
        'the write was interrupted and may or may not have been applied; read the document to see';
      throw new AnnalError('unavailable_shards_exception', reason);
    }
    if (!trace) return undefined;
    const prefix = `${commandKey(command.id)}.`;
    const eventsByItem = new Map<number, DocumentEvent>();
    let lastItem = -1;
    for (const place of await contents.placesOf(trace.first, trace.last + 1)) {
      const event = await contents.event(place);
      if (!isExpired(event) && event.command.startsWith(prefix))
        eventsByItem.set((lastItem = Number(event.command.slice(prefix.length))), event);
    }
    return new EarlierAttempt(contents, eventsByItem, lastItem);
  }

  /** The answer that the write got then, if it became an event. */
  async resultOf(write: Write, item: number): Promise<Written | undefined> {
    const event = this.eventsByItem.get(item);
    if (!event) return undefined;
    return written(write, event, await this.headAt(event.id, item));
  }

  /** The id's last event as it stood when an item, up to `lastItem`, was first decided. */
  async headAt(id: string, item: number): Promise<Head | undefined> {
    let next = item;
    while (!this.eventsByItem.has(next)) next++;
    const { seq_no: end, recorded_at: time } = this.eventsByItem.get(next)!;
    const versions = await this.contents.versions(id, undefined, time - 1);
    return versions.findLast((version) => version.seqNo < end);
  }
}
