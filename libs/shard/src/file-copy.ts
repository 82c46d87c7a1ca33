import { AnnalError } from '#errors';
import type { Clock, LogBatch, LogStream, Micros } from '#events';
import type { BlockCache, ShardView } from '#segments';
import { Ageing } from './ageing/ageing';
import { type Archive, missingGeneration } from './ageing/archive';
import { commitOfGeneration } from './ageing/generation-files';
import type { JobRunner } from './jobs/job-runner';
import type { ReadScope } from './reads';
import { isCorruption, ShardCopy } from './shard-copy';
import type { BufferBudget } from './state/buffer-budget';
import { type Contents } from './state/contents';
import { replay } from './state/replay';
import { ShardState } from './state/shard-state';
import { Upkeep } from './state/upkeep';
import { type ShardStatistics, statisticsOf } from './statistics';
import { type Commit } from './store/commit';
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
  /** Default: it has no generations. */
  archive?: Archive;
  /** Hears of a failed flush or merge, which the shard outlives. */
  onError(error: unknown): void;
}

/** Without a record for this long, a shard flushes and tidies its segments. */
const IDLE_AFTER: Micros = 3_000_000;

export async function openState({
  inherited,
  directory,
  cache,
  jobs,
  archive,
}: FileCopyOptions): Promise<ShardState> {
  return (
    inherited ??
    new ShardState(await SegmentStore.open(new ShardDirectory(directory), cache, jobs), cache, jobs, archive)
  );
}

/** A copy that keeps index files of its own up with the log: a primary or a replica. */
export abstract class FileCopy<
  Options extends FileCopyOptions = FileCopyOptions,
> extends ShardCopy<ShardState> {
  protected readonly upkeep: Upkeep;
  private lastChange = { position: -1, seenAt: 0, rested: false };
  private hasHeir = false;
  private readonly ageing: Ageing;

  protected constructor(
    state: ShardState,
    protected readonly options: Options,
  ) {
    super(state);
    this.upkeep = new Upkeep(state, options.budget, (error) =>
      isCorruption(error) ? this.fail(error) : options.onError(error),
    );
    this.ageing = new Ageing(state, this.upkeep, async (time) => {
      if (time > this.time) await this.makeFinal(time);
    });
  }

  /** Resolves once nothing more will be applied to the state. */
  protected abstract stopApplying(): Promise<void>;

  /** Its files, for a new copy elsewhere to begin from. Damage is this copy's to mend, or the other would copy it for ever. */
  get asPeer(): Peer {
    const peer = peerOf(this.state.store);
    return { ...peer, read: (file, offset) => this.guarded(() => peer.read(file, offset)) };
  }

  /** Leaves its segments and buffers open when it stops, for a copy in the other role to go on from. */
  bequeath(): ShardState {
    this.hasHeir = true;
    return this.state;
  }

  override async read<T>(scope: ReadScope, use: (view: ShardView) => Promise<T>): Promise<T> {
    if (scope.asOf === undefined) {
      this.state.noteSearch();
      await this.upkeep.flushBacklog();
    }
    return super.read(scope, use);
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

  /** Gives the commit that the generation begins from, unless the shard has let go of its segments. */
  seal(until: Micros): Promise<Commit | undefined> {
    return this.guarded(async () => {
      await this.ageing.sealUpTo(until);
      const { commit } = this.state.store;
      if (commit.sealedUntil < until) throw missingGeneration(until);
      return commitOfGeneration(commit, until);
    });
  }

  /** To be called every second or so. It follows the ageing of its history, and once it is quiet flushes and tidies. */
  tick(): void {
    this.ageing.tick();
    this.upkeep.tick();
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

  /** History that has been deleted must lie apart before a read can leave it out. */
  protected override reading<T>(
    requests: { asOf?: Micros }[],
    use: (contents: Contents) => Promise<T>,
  ): Promise<T> {
    const { horizon } = this.state.history.archive;
    if (horizon <= this.state.store.commit.sealedUntil) return super.reading(requests, use);
    return this.guarded(() => this.ageing.sealUpTo(horizon)).then(() => super.reading(requests, use));
  }

  /** Unless the shard has failed or goes on in another role, it flushes, so that the next start replays nothing. */
  protected async shutDown(): Promise<void> {
    await this.stopApplying();
    await this.upkeep.stop({ flush: this.failure === undefined && !this.hasHeir });
    await this.ageing.settled();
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
