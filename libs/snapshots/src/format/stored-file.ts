import { createHash, randomBytes } from 'node:crypto';
import type { Repository, Throttle } from '#repositories';
import type { ByteSource } from '#segments';
import type { CommitFiles } from '#shard';
import { damaged, missingIsDamage } from './document';

export const DATA = 'indices/';

/** One file of a shard, in one blob or several. Its bytes are the file's own, with their format and checksums. */
export interface StoredFile {
  name: string;
  size: number;
  /** Unique to the upload, so no two writers ever write one name. */
  blob: string;
  /** The size of each part but the last. */
  part_bytes: number;
  /** One for each part, in hexadecimal. */
  sha256: string[];
}

export interface Part {
  blob: string;
  offset: number;
  size: number;
  sha256: string;
}

export interface Transfer {
  signal?: AbortSignal;
  /** Default: the repository's, for that direction. */
  throttle?: Throttle;
  onBytes?: (bytes: number, throttledMs: number) => void;
}

export function newDataBlob(indexUuid: string, shard: number, file: string): string {
  return `${DATA}${indexUuid}/${shard}/${randomBytes(8).toString('hex')}-${file}`;
}

export function isDataBlob(name: string): boolean {
  return /^indices\/[\w-]{22}\/\d+\/[0-9a-f]{16}-[^/]+$/.test(name);
}

export function partBlob(file: Pick<StoredFile, 'blob' | 'size' | 'part_bytes'>, part: number): string {
  return file.size > file.part_bytes ? `${file.blob}.part${part}` : file.blob;
}

export function partsOf(file: StoredFile): Part[] {
  return file.sha256.map((sha256, part) => {
    const offset = part * file.part_bytes;
    return {
      blob: partBlob(file, part),
      offset,
      size: Math.min(file.part_bytes, file.size - offset),
      sha256,
    };
  });
}

/** Reads a file by range, across its parts, with no throttle. The reader checks the file's own checksums. */
export function openStoredFile(repository: Repository, file: StoredFile, signal?: AbortSignal): ByteSource {
  return {
    name: file.blob,
    size: file.size,
    async read(offset, length) {
      const pieces: Buffer[] = [];
      for (let at = offset; at < offset + length; at += pieces.at(-1)!.length) {
        const start = at % file.part_bytes;
        const range = { offset: start, length: Math.min(offset + length - at, file.part_bytes - start) };
        pieces.push(
          await readRange(repository, partBlob(file, Math.floor(at / file.part_bytes)), range, signal),
        );
      }
      return pieces.length === 1 ? pieces[0] : Buffer.concat(pieces);
    },
    close() {},
  };
}

/** A saved shard's files, for `readCommit` and `StoredShard.open`. */
export function openStoredFiles(
  repository: Repository,
  files: readonly StoredFile[],
  signal?: AbortSignal,
): CommitFiles {
  return (name) => openStoredFile(repository, fileNamed(files, name), signal);
}

/** Throws `DAMAGED` if a commit names a file that the snapshot does not have. */
export function fileNamed(files: readonly StoredFile[], name: string): StoredFile {
  const file = files.find((candidate) => candidate.name === name);
  if (!file) throw damaged(name, 'the snapshot does not list it');
  return file;
}

/** A part's bytes in order. It throws `DAMAGED` after the last if they are not those that were written. */
export async function* readPart(
  repository: Repository,
  { blob, size, sha256 }: Part,
  { signal, throttle = repository.restoreThrottle, onBytes }: Transfer,
): AsyncIterable<Buffer> {
  const hash = createHash('sha256');
  for (let offset = 0; offset < size; offset += throttle.stepBytes) {
    const length = Math.min(throttle.stepBytes, size - offset);
    const waited = await throttle.pass(length, signal);
    const bytes = await readRange(repository, blob, { offset, length }, signal);
    hash.update(bytes);
    onBytes?.(length, waited);
    yield bytes;
  }
  if (hash.digest('hex') !== sha256) throw damaged(blob, 'it fails its checksum');
}

export async function readRange(
  repository: Repository,
  blob: string,
  range: { offset: number; length: number },
  signal?: AbortSignal,
): Promise<Buffer> {
  const bytes = await repository.store.read(blob, { range, signal }).catch(missingIsDamage(repository, blob));
  if (bytes.length !== range.length) throw damaged(blob, 'it is cut short');
  return bytes;
}
