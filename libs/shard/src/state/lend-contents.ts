import { isAnnalError } from '#errors';
import { Contents } from './contents';
import type { Progress } from './progress';
import type { WriteBuffer } from './write-buffer';
import { Generations, type OwnSegment } from '../ageing/generations';
import type { SealedHistory, StoredLeaves } from '../ageing/sealed-history';

export interface ShardParts {
  progress: Progress;
  segments: readonly OwnSegment[];
  leaves: readonly StoredLeaves[];
  buffers: readonly WriteBuffer[];
  history: SealedHistory;
}

/** Keeps a shard's parts open, and the generations that it opens, until `use` has settled. */
export async function lendContents<T>(
  parts: ShardParts,
  use: (contents: Contents) => Promise<T>,
): Promise<T> {
  const { progress, segments, leaves, buffers, history } = parts;
  const generations = new Generations(segments, leaves, history);
  for (const { segment } of segments) segment.retain();
  for (const { file } of leaves) file.retain();
  for (const buffer of buffers) buffer.retain();
  try {
    return await use(new Contents(progress.time, progress.nextSeqNo, generations, buffers));
  } catch (error) {
    // A generation may have merged or moved since it was opened, and the next try must find it as it is.
    if (generations.wereNeeded && isAnnalError(error, 'shard_not_available_exception')) history.close();
    throw error;
  } finally {
    for (const { segment } of segments) segment.release();
    for (const { file } of leaves) file.release();
    for (const buffer of buffers) buffer.release();
    if (generations.wereNeeded) await generations.release();
  }
}
