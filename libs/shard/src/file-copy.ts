import { AnnalError } from '#errors';
import type { Clock, LogBatch, LogStream, Micros } from '#events';
import type { BlockCache } from '#segments';
import type { JobRunner } from './jobs/job-runner';
import { isCorruption, ShardCopy } from './shard-copy';
import type { BufferBudget } from './state/buffer-budget';
import { replay } from './state/replay';
import { ShardState } from './state/shard-state';
import { Upkeep } from './state/upkeep';
import { type ShardStatistics, statisticsOf } from './statistics';
import { type Peer, peerOf } from './store/peer-files';
import { SegmentStore } from './store/segment-store';
import { ShardDirectory } from './store/shard-directory';

/** What the shards of a node share. */
export interface ShardResources {
  cache: BlockCache;
  jobs: JobRunner;
  budget: BufferBudget;
  clock: Clock;
}

export interface FileCopyOptions extends ShardResources {
  directory: string;
  stream: LogStream;
  /** What the copy before it in the same directory bequeathed. It is closed if the opening fails. */
  inherited?: ShardState;
  /** Hears of a failed flush or merge, which the shard outlives. */
  onError(error: unknown): void;
}

/** Without a record for this long, a shard flushes and tidies its segments. */
const IDLE_AFTER: Micros = 10_000_000;

export async function openState({ inherited, directory, cache, jobs }: FileCopyOptions): Promise<ShardState> {
  return (
    inherited ??
    new ShardState(await SegmentStore.open(new ShardDirectory(directory), cache, jobs), cache, jobs)
  );
}

/** A copy that keeps index files of its own up with the log: a primary or a replica. */
export abstract class FileCopy<
  Options extends FileCopyOptions = FileCopyOptions,
> extends ShardCopy<ShardState> {
  protected readonly upkeep: Upkeep;
  private lastChange = { position: -1, seenAt: 0, rested: false };
  private hasHeir = false;

  protected constructor(
    state: ShardState,
    protected readonly options: Options,
  ) {
    super(state);
    this.upkeep = new Upkeep(state, options.budget, (error) =>
      isCorruption(error) ? this.fail(error) : options.onError(error),
    );
  }

  /** Resolves once nothing more will be applied to the state. */
  protected abstract stopApplying(): Promise<void>;

  /** Its files, for a new copy elsewhere to begin from. */
  get asPeer(): Peer {
    return peerOf(this.state.store);
  }

  /** Leaves its segments and buffers open when it stops, for a copy in the other role to go on from. */
  bequeath(): ShardState {
    this.hasHeir = true;
    return this.state;
  }

  flush(): Promise<void> {
    return this.guarded(() => this.flushAcknowledged());
  }

  /** Moves every superseded version to history, and merges down to `maxSegments` of each kind where size allows. */
  merge(maxSegments = Infinity): Promise<void> {
    return this.guarded(async () => {
      await this.flushAcknowledged();
      await this.upkeep.merges.force(maxSegments);
    });
  }

  /** To be called every second or so. A shard that has been quiet flushes and tidies. */
  tick(): void {
    const { position } = this.state.progress;
    const now = this.options.clock.now();
    if (position !== this.lastChange.position) this.lastChange = { position, seenAt: now, rested: false };
    if (this.lastChange.rested || now - this.lastChange.seenAt < IDLE_AFTER) return;
    this.lastChange.rested = true;
    void this.upkeep.rest();
  }

  statistics(): ShardStatistics {
    return statisticsOf(this.state, this.activity, this.upkeep.merges.completed);
  }

  /** Unless the shard has failed or goes on in another role, it flushes, so that the next start replays nothing. */
  protected async shutDown(): Promise<void> {
    await this.stopApplying();
    await this.upkeep.stop({ flush: this.failure === undefined && !this.hasHeir });
    if (!this.hasHeir) await this.state.close();
  }

  /** Applies the log up to where it ends now. */
  protected async catchUp(signal?: AbortSignal): Promise<void> {
    const { stream, directory } = this.options;
    const { position } = this.state.progress;
    const end = await stream.lastSequence();
    if (end < position) {
      const reason =
        `the log ends at batch ${end}, but the index files go up to ${position}: ` +
        `restore the log, or delete ${directory} to go on without what it has lost`;
      throw new AnnalError('log_corrupt_exception', reason);
    }
    if (end > position) for await (const batch of stream.read(position, { signal })) await this.apply(batch);
    signal?.throwIfAborted();
  }

  /** Takes in a batch that another copy appended. */
  protected async apply(batch: LogBatch): Promise<void> {
    await this.upkeep.makeRoom();
    this.activity.replayed += await replay(this.state, batch);
    this.upkeep.afterApply();
    this.news.ring();
  }

  private async flushAcknowledged(): Promise<void> {
    await this.confirmCurrent();
    await this.upkeep.flush();
  }
}
