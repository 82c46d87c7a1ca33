import { statfsSync } from 'node:fs';
import { logRejected } from '#events';
import { formatByteSize } from '#notation';

/** Bytes of the disk that documents leave free, so that the server can keep its own state. */
export const SHARD_RESERVE_BYTES = 1024 * 1024;
/** Metadata may go further, since deleting an index is how room is made. */
export const METADATA_RESERVE_BYTES = 64 * 1024;

/**
 * Refuses an append that would fill the disk. A nats-server that has once failed to write a stream stops answering
 * for it until it is restarted, which leaves the write in doubt and takes the shard out of service.
 */
export function checkDiskRoom(directory: string, stream: string, neededBytes: number): void {
  const { bavail, bsize, blocks } = statfsSync(directory);
  // Some network file systems report no size at all.
  if (blocks === 0 || bavail * bsize >= neededBytes) return;
  const free = formatByteSize(bavail * bsize);
  throw logRejected(stream, `the disk is full (${free} is free); writes resume as soon as there is room`);
}
