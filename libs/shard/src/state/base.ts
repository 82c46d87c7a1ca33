import { mkdir, rm } from 'node:fs/promises';
import type { ShardDirectory } from '../store/shard-directory';

/** Files that a shard begins from, because its log does not have all that it holds. */
export interface Base {
  /** The batch of the log that they have reached. The log may lack those before it. */
  position: number;
  /** Fills an empty directory, and writes the commit last. */
  fetch(directory: ShardDirectory): Promise<void>;
}

/** Replaces the directory's files with the base, unless the log can bring them up to date. */
export async function ensureBase(directory: ShardDirectory, base: Base): Promise<void> {
  const commit = await directory.readCommit();
  if (commit && commit.progress.position >= base.position) return;
  await rm(directory.path, { recursive: true, force: true });
  await mkdir(directory.path, { recursive: true });
  await base.fetch(directory);
}
