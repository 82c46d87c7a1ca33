import { AnnalError, isAnnalError } from '#errors';
import type { IndexDefinition, Micros } from '#events';
import type { JsonObject } from '#json';
import type { WriteCommand, WriteResult } from './commands';
import { FileCopy, type FileCopyOptions, openState } from './file-copy';
import { notAvailable } from './not-available';
import { type Base, ensureBase } from './state/base';
import { type Seed, sow } from './state/seed';
import type { ShardState } from './state/shard-state';
import { HeldCommit } from './store/held-commit';
import { IDLE } from './store/merge-policy';
import { ShardDirectory } from './store/shard-directory';
import type { ShardVerdict } from './verify/findings';
import type { Pause } from './verify/inspection';
import { verifyShard } from './verify/verify-shard';
import { ShardWriter } from './write/shard-writer';

export interface ShardOptions extends FileCopyOptions {
  /** Whether no other process can write to the log. If one can, each read of the present checks that none has. */
  exclusive: boolean;
  /** Recorded at the start, if the log does not have it yet. */
  definition: IndexDefinition;
  /** The events that it begins with, if no writer has started yet. */
  seed?: Seed;
  /** The files that it begins from, if its log is not enough. */
  base?: Base;
  /** Has new fields added to the index's mapping, and gives a definition that has them. */
  addMappings(mappings: JsonObject): Promise<IndexDefinition>;
}

/** The copy of a shard that writes. After a failure, another opens from the commit and the log's tail. */
export class Shard extends FileCopy<ShardOptions> {
  private readonly writer: ShardWriter;

  private constructor(state: ShardState, options: ShardOptions) {
    super(state, options);
    const { stream, clock, addMappings } = options;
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
    if (options.base && !options.inherited)
      await ensureBase(new ShardDirectory(options.directory), options.base);
    const shard = new Shard(await openState(options), options);
    try {
      await shard.catchUp(signal);
      const { state, upkeep } = shard;
      if (options.seed && !state.progress.started) await sow(options.seed, { ...options, state, upkeep });
      await shard.writer.startEpoch(options.definition);
      return shard;
    } catch (error) {
      shard.fail(error);
      // The last append of the writer before may land while this one takes over. What has been applied still holds.
      const lostRace = options.inherited && isAnnalError(shard.failure, 'log_conflict_exception');
      if (lostRace) shard.bequeath();
      await shard.stop();
      if (lostRace) return Shard.open(options, signal);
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
    await this.flush();
    return verifyShard(
      { ...this.options, store: this.state.store, archive: this.state.history.archive },
      pause,
    );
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
  holdTidied(held: HeldCommit, signal: AbortSignal): Promise<HeldCommit | undefined> {
    const isIdle = (): boolean => this.state.progress.nextSeqNo === held.commit.progress.nextSeqNo;
    return this.guarded(async () => {
      await this.upkeep.merges.tidy(IDLE, () => isIdle() && !signal.aborted);
      const tidied = await HeldCommit.of(this.state.store);
      if (isIdle()) return tidied;
      tidied.release();
      return undefined;
    });
  }

  protected makeFinal(time: Micros): Promise<void> {
    return this.writer.markTime(time);
  }

  protected stopApplying(): Promise<void> {
    return this.writer.stop();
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
