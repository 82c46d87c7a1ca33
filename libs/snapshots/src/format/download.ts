import { open } from 'node:fs/promises';
import type { Repository } from '#repositories';
import { partsOf, readPart, type StoredFile, type Transfer } from './stored-file';

/** Copies a file to a local path and syncs it. If this throws, what it wrote must not be used. */
export async function downloadFile(
  repository: Repository,
  file: StoredFile,
  path: string,
  transfer: Transfer = {},
): Promise<void> {
  const target = await open(path, 'w');
  try {
    for (const part of partsOf(file)) {
      for await (const bytes of readPart(repository, part, transfer)) await target.writeFile(bytes);
    }
    await target.sync();
  } finally {
    await target.close();
  }
}
