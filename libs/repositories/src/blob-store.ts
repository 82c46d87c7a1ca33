import { AnnalError } from '#errors';

export interface BlobEntry {
  name: string;
  size: number;
}

/** What a write takes: bytes that need not fit in memory. */
export interface BlobContent {
  size: number;
  /** Can be read once. If it throws, the write fails with that error and leaves no blob. */
  chunks: AsyncIterable<Buffer> | Iterable<Buffer>;
}

export interface ReadOptions {
  /** At least one byte. A range that passes the blob's end gives the bytes that there are. Default: all of it. */
  range?: { offset: number; length: number };
  signal?: AbortSignal;
}

export interface WriteOptions {
  /** Fails with `blobExists` where the name is taken. Of two such writes at once, exactly one succeeds. */
  createOnly?: boolean;
  signal?: AbortSignal;
}

/**
 * Named bytes under one root. A name is words of letters, digits, `_`, `-` and `.`, joined by `/`, and is checked
 * before a store sees it. An error that is no `AnnalError` is reported as the repository being unavailable, with
 * its message, which so must hold no credential.
 */
export interface BlobStore {
  /** Throws `blobMissing`. */
  read(name: string, options?: ReadOptions): Promise<Buffer>;
  /** The blob appears whole and durable, or not at all. */
  write(name: string, content: BlobContent, options?: WriteOptions): Promise<void>;
  /** Every blob whose name begins with `prefix`, at any depth and in any order. */
  list(prefix: string): AsyncIterable<BlobEntry>;
  /** A name that is missing is passed over. */
  delete(names: readonly string[]): Promise<void>;
  /** Frees its connections. */
  close?(): void;
}

export const BLOB_MISSING = 'no_such_file_exception';
export const BLOB_EXISTS = 'file_already_exists_exception';

export function blobMissing(name: string): AnnalError {
  return new AnnalError(BLOB_MISSING, `the blob [${name}] is missing`);
}

export function blobExists(name: string): AnnalError {
  return new AnnalError(BLOB_EXISTS, `the blob [${name}] already exists`);
}

export function contentOf(bytes: Buffer): BlobContent {
  return { size: bytes.length, chunks: [bytes] };
}

export async function listBlobs(store: BlobStore, prefix: string): Promise<BlobEntry[]> {
  const entries: BlobEntry[] = [];
  for await (const entry of store.list(prefix)) entries.push(entry);
  return entries;
}
