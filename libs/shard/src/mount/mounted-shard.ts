import { AnnalError, isAnnalError } from '#errors';
import type { Clock, Micros } from '#events';
import type { BlockCache } from '#segments';
import { type Archive, noArchive } from '../ageing/archive';
import type { JobRunner } from '../jobs/job-runner';
import { notAvailable } from '../not-available';
import { ShardCopy } from '../shard-copy';
import { type ShardStatistics, statisticsOf } from '../statistics';
import { EMPTY_COMMIT } from '../store/commit';
import { StoredShard } from '../store/stored-shard';
import type { ShardVerdict } from '../verify/findings';
import type { Pause } from '../verify/inspection';
import { verifyCommit } from '../verify/verify-shard';
import type { MountFiles } from './mount-files';
import { MountState } from './mount-state';

/** How often a shard that could not reach its repository tries again, if no read makes it. */
const REOPEN_AFTER: Micros = 5_000_000;
const DAMAGED = 'corrupt_snapshot_exception';
const REPOSITORY_FAULTS = [DAMAGED, 'repository_unavailable_exception', 'repository_exception'];

export interface MountOptions {
  /** Says which index and snapshot it is, in errors. */
  label: string;
  files: MountFiles;
  cache: BlockCache;
  jobs: JobRunner;
  clock: Clock;
  /** Default: it has no generations. */
  archive?: Archive;
}

/**
 * A shard as a snapshot has it. It has no log, so it is always current and final. No fault of the repository ends
 * it, since opening it again would mend nothing: the reads that meet the fault fail, and the rest go on.
 */
export class MountedShard extends ShardCopy<MountState> {
  private triedAt: Micros = 0;

  private constructor(private readonly options: MountOptions) {
    super(new MountState(options.files, options.cache, options.archive));
  }

  /** Never fails: see `problem`. */
  static async open(options: MountOptions): Promise<MountedShard> {
    const shard = new MountedShard(options);
    await shard.tryOpening();
    return shard;
  }

  /** Why it has not been able to read its commit yet. */
  get problem(): unknown {
    return this.state.problem && this.explain(this.state.problem);
  }

  /** It has no buffer to flush, and no segment that may change. */
  async flush(): Promise<void> {}

  async merge(): Promise<void> {}

  /** Checks the snapshot itself, whatever the node keeps of it. */
  verify(pause: Pause): Promise<ShardVerdict> {
    const { files, jobs, archive = noArchive() } = this.options;
    const reopen = async (cache: BlockCache) => StoredShard.open(await files.openOriginals(), cache, archive);
    return this.guarded(() => verifyCommit(reopen, { jobs, archive }, pause));
  }

  /** To be called every second or so. */
  tick(): void {
    const { problem } = this.state;
    if (problem === undefined || this.options.clock.now() - this.triedAt < REOPEN_AFTER) return;
    void this.tryOpening();
  }

  statistics(): ShardStatistics {
    const { progress, opened } = this.state;
    const store = opened ?? { commit: EMPTY_COMMIT, segments: [], leaves: [] };
    return statisticsOf({ progress, store, buffers: [], flushes: 0 }, this.activity, 0);
  }

  protected async makeFinal(): Promise<void> {}

  protected async confirmCurrent(): Promise<void> {}

  protected shutDown(): Promise<void> {
    return this.state.close();
  }

  protected override guarded<T>(call: () => Promise<T>): Promise<T> {
    return super.guarded(call).catch((error: unknown) => {
      throw this.state.isClosed && !isAnnalError(error) ? notAvailable() : this.explain(error);
    });
  }

  private async tryOpening(): Promise<void> {
    this.triedAt = this.options.clock.now();
    await this.state.open().then(
      () => this.news.ring(),
      () => {},
    );
  }

  private explain(error: unknown): unknown {
    if (!isAnnalError(error, ...REPOSITORY_FAULTS)) return error;
    const advice =
      error.type === DAMAGED ? '; POST /_snapshot/{repository}/_verify_integrity shows what is lost' : '';
    return new AnnalError(
      error.type,
      `${this.options.label} cannot be read: ${error.message}${advice}`,
      error.details,
    );
  }
}
