import { AnnalError } from '#errors';
import type { Clock, IndexDefinition, LogStream, Micros } from '#events';
import type { JsonObject } from '#json';
import type { BlockCache } from '#segments';
import type { WriteCommand, WriteResult } from './commands';
import type { JobRunner } from './jobs/job-runner';
import { notAvailable } from './not-available';
import { isCorruption, ShardCopy } from './shard-copy';
import type { BufferBudget } from './state/buffer-budget';
import { replay } from './state/replay';
import { type Seed, sow } from './state/seed';
import { ShardState } from './state/shard-state';
import { Upkeep } from './state/upkeep';
import { type ShardStatistics, statisticsOf } from './statistics';
import { HeldCommit } from './store/held-commit';
import { IDLE } from './store/merge-policy';
import { SegmentStore } from './store/segment-store';
import { ShardDirectory } from './store/shard-directory';
import type { ShardVerdict } from './verify/findings';
import type { Pause } from './verify/inspection';
import { verifyShard } from './verify/verify-shard';
import { ShardWriter } from './write/shard-writer';

/** What the shards of a node share. */
export interface ShardResources {
  cache: BlockCache;
  jobs: JobRunner;
  budget: BufferBudget;
  clock: Clock;
}

export interface ShardOptions extends ShardResources {
  directory: string;
  stream: LogStream;
  /** Whether no other process can write to the log. If one can, each read of the present checks that none has. */
  exclusive: boolean;
  /** Recorded at the start, if the log does not have it yet. */
  definition: IndexDefinition;
  /** The events that it begins with, if no writer has started yet. */
  seed?: Seed;
  /** Has new fields added to the index's mapping, and gives a definition that has them. */
  addMappings(mappings: JsonObject): Promise<IndexDefinition>;
  /** Hears of a failed flush or merge, which the shard outlives. */
  onError(error: unknown): void;
}

/** Without a record for this long, a shard flushes and tidies its segments. */
const IDLE_AFTER: Micros = 10_000_000;

/** The copy of a shard that writes. After a failure, another opens from the commit and the log's tail. */
export class Shard extends ShardCopy {
  private readonly upkeep: Upkeep;
  private readonly writer: ShardWriter;
  private lastChange = { position: -1, seenAt: 0, rested: false };

  private constructor(
    state: ShardState,
    private readonly options: ShardOptions,
  ) {
    super(state);
    const { stream, clock, addMappings, budget } = options;
    this.upkeep = new Upkeep(state, budget, (error) =>
      isCorruption(error) ? this.fail(error) : options.onError(error),
    );
    this.writer = new ShardWriter({
      state,
      upkeep: this.upkeep,
      stream,
      clock,
      addMappings,
      onFailure: (error) => this.fail(error),
    });
  }

  /** Replays the log from the last commit, and then takes over as the writer. */
  static async open(options: ShardOptions, signal?: AbortSignal): Promise<Shard> {
    if (options.seed?.plant && (await options.stream.lastSequence()) === 0) await options.seed.plant(options);
    const store = await SegmentStore.open(new ShardDirectory(options.directory), options.cache, options.jobs);
    const shard = new Shard(new ShardState(store, options.cache, options.jobs), options);
    try {
      await shard.catchUp(signal);
      const { state, upkeep } = shard;
      if (options.seed && !state.progress.started) await sow(options.seed, { ...options, state, upkeep });
      await shard.writer.startEpoch(options.definition);
      return shard;
    } catch (error) {
      shard.fail(error);
      await shard.stop();
      throw shard.failure;
    }
  }

  /** Resolves once the log has this definition or a later one. */
  async define(definition: IndexDefinition): Promise<void> {
    if (definition.version > this.state.definition!.version) await this.writer.define(definition);
  }

  /** Resolves once every event is durable and visible to reads. */
  async write(command: WriteCommand): Promise<WriteResult[]> {
    const { position } = this.state.progress;
    const results = await this.activity.timed('write', () => this.writer.write(command));
    this.news.ring();
    // An append proves that the writer is current. Refusals and no-ops may have needed none.
    if (this.state.progress.position === position) await this.confirmCurrent();
    this.activity.count(results);
    return results;
  }

  /** Checks the log and the files against each other, up to every write acknowledged before the call. */
  async verify(pause: Pause): Promise<ShardVerdict> {
    await this.confirmCurrent();
    await this.flush();
    return verifyShard(
      { ...this.options, store: this.state.store, archive: this.state.history.archive },
      pause,
    );
  }

  flush(): Promise<void> {
    return this.guarded(() => this.upkeep.flush());
  }

  /** Moves every superseded version to history, and merges down to `maxSegments` of each kind where size allows. */
  merge(maxSegments = Infinity): Promise<void> {
    return this.guarded(async () => {
      await this.upkeep.flush();
      await this.upkeep.merges.force(maxSegments);
    });
  }

  /** Commits every event up to `time` or later, and keeps that commit's files readable until it is released. */
  holdCommit(time: Micros): Promise<HeldCommit> {
    return this.guarded(async () => {
      await this.confirmCurrent();
      if (time > this.time) await this.makeFinal(time);
      await this.upkeep.flush();
      return HeldCommit.of(this.state.store);
    });
  }

  /**
   * Does now the merges that it would do when idle, and holds the same events as `held` in their new segments.
   * Gives nothing if more events have come, since such a shard is not idle.
   */
  holdTidied(held: HeldCommit): Promise<HeldCommit | undefined> {
    const isIdle = (): boolean => this.state.progress.nextSeqNo === held.commit.progress.nextSeqNo;
    return this.guarded(async () => {
      await this.upkeep.merges.tidy(IDLE, isIdle);
      const tidied = await HeldCommit.of(this.state.store);
      if (isIdle()) return tidied;
      tidied.release();
      return undefined;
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

  protected makeFinal(time: Micros): Promise<void> {
    return this.writer.markTime(time);
  }

  /** Unless the shard has failed, it flushes first, so that the next start has nothing to replay. */
  protected async shutDown(): Promise<void> {
    await this.writer.stop();
    await this.upkeep.stop({ flush: this.failure === undefined });
    await this.state.close();
  }

  private async catchUp(signal?: AbortSignal): Promise<void> {
    const { state, upkeep } = this;
    const { stream } = this.options;
    const end = await stream.lastSequence();
    if (end < state.progress.position) {
      const reason =
        `the log ends at batch ${end}, but the index files go up to ${state.progress.position}: ` +
        `restore the log, or delete ${this.options.directory} to go on without what it has lost`;
      throw new AnnalError('log_corrupt_exception', reason);
    }
    if (end === state.progress.position) return;
    for await (const batch of stream.read(state.progress.position, { signal })) {
      await upkeep.makeRoom();
      this.activity.replayed += await replay(state, batch);
      upkeep.afterApply();
    }
    signal?.throwIfAborted();
  }

  protected async confirmCurrent(): Promise<void> {
    if (this.options.exclusive) return;
    const end = await this.options.stream.lastSequence();
    if (end > this.state.progress.position) await this.writer.appending;
    if (end <= this.state.progress.position) return;
    this.fail(new AnnalError('log_conflict_exception', 'another writer has taken over the shard'));
    throw notAvailable(this.failure);
  }
}
