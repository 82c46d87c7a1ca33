import { type Repository, Throttle } from '#repositories';
import { checkPart, type IndexInSnapshot, isSaved, partsOf, type StoredFile } from '#snapshots';

/**
 * Reads files to their ends, before what they stand in for is deleted. Throws `corrupt_snapshot_exception`. It is
 * not throttled: the upload or the restore pays for the same bytes.
 */
export async function readBack(repository: Repository, files: readonly StoredFile[]): Promise<void> {
  const transfer = { throttle: new Throttle(Infinity) };
  for (const part of files.flatMap(partsOf)) await checkPart(repository, part, transfer);
}

export function filesOf({ shards }: IndexInSnapshot): StoredFile[] {
  return shards.filter(isSaved).flatMap(({ files }) => files);
}
