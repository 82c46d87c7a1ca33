import { AnnalError, isAnnalError } from '#errors';
import type { IndexDefinition } from '#events';
import type { BlockCache } from '#segments';
import type { Archive } from '../ageing/archive';
import type { Contents } from '../state/contents';
import type { CopyState } from '../state/copy-state';
import { NO_PROGRESS, type Progress } from '../state/progress';
import { StoredShard } from '../store/stored-shard';
import type { MountFiles } from './mount-files';

/** A snapshot's commit, which is opened by the first read that can reach it. */
export class MountState implements CopyState {
  opened?: StoredShard;
  /** Why the last attempt to open it failed. */
  problem?: unknown;
  private opening?: Promise<StoredShard>;
  isClosed = false;

  constructor(
    private readonly files: MountFiles,
    private readonly cache: BlockCache,
    private readonly archive?: Archive,
  ) {}

  get progress(): Progress {
    return this.opened?.commit.progress ?? NO_PROGRESS;
  }

  /** Only within a read. */
  get store(): StoredShard {
    return this.opened!;
  }

  async read<T>(use: (contents: Contents) => Promise<T>): Promise<T> {
    const stored = this.opened ?? (await this.open());
    return this.mending(() => stored.read(use));
  }

  async definitionOf(version: number): Promise<IndexDefinition> {
    const stored = await this.open();
    return this.mending(() => stored.definitionOf(version));
  }

  /** Callers at the same time share one attempt. */
  open(): Promise<StoredShard> {
    return (this.opening ??= this.attemptOpening().catch((error: unknown) => {
      this.opening = undefined;
      this.problem = error;
      throw error;
    }));
  }

  async close(): Promise<void> {
    this.isClosed = true;
    this.opened?.close();
    await this.files.close();
  }

  private async attemptOpening(): Promise<StoredShard> {
    const stored = await this.mending(async () =>
      StoredShard.open(await this.files.open(), this.cache, this.archive),
    );
    if (this.isClosed) stored.close();
    this.problem = undefined;
    return (this.opened = stored);
  }

  /** A file that fails a checksum is read again from the repository. If it fails again, the fault lies there. */
  private async mending<T>(attempt: () => Promise<T>): Promise<T> {
    const distrusted = new Set<string>();
    for (;;) {
      try {
        return await attempt();
      } catch (error) {
        if (!isAnnalError(error, 'corrupt_index_exception')) throw error;
        const file = String(error.details.file);
        // Also the second time, so that the bad bytes do not outlast a repair of the repository.
        await this.files.distrust(file);
        if (distrusted.has(file))
          throw new AnnalError('corrupt_snapshot_exception', error.message, error.details);
        distrusted.add(file);
      }
    }
  }
}
