import { type Hash, rootOf, toHex } from '#merkle';
import type { ShardDirectory } from '../store/shard-directory';

/** The blocks in a full hash file: 128 KiB for about a million events, so no more files than segments. */
export const FILE_BLOCKS = 4096;

/**
 * Stores the hashes of further blocks, and gives the new list of files. A file is named by the root of its hashes.
 * Only the last can be short, and it is replaced by a longer one.
 */
export async function extendHashFiles(
  directory: ShardDirectory,
  files: readonly string[],
  blocks: readonly Hash[],
): Promise<string[]> {
  if (blocks.length === 0) return [...files];
  const last = files.length > 0 ? await directory.readHashes(files[files.length - 1]) : [];
  const isShort = last.length % FILE_BLOCKS > 0;
  const roots = isShort ? files.slice(0, -1) : [...files];
  const unsaved = isShort ? [...last, ...blocks] : blocks;
  for (let from = 0; from < unsaved.length; from += FILE_BLOCKS) {
    const hashes = unsaved.slice(from, from + FILE_BLOCKS);
    const root = toHex(rootOf(hashes));
    await directory.writeHashes(root, hashes);
    roots.push(root);
  }
  return roots;
}
