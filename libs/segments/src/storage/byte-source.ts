import { AnnalError } from '#errors';

/** Immutable bytes that are read by range: a local file, memory, or a blob in a repository. */
export interface ByteSource {
  /** For error messages. */
  readonly name: string;
  readonly size: number;
  read(offset: number, length: number): Promise<Buffer>;
  close(): void;
}

/** Takes a file's bytes in order. It must not keep `bytes`, which the caller reuses. */
export type ByteSink = (bytes: Buffer) => void;

export function memorySource(name: string, bytes: Buffer): ByteSource {
  return {
    name,
    size: bytes.length,
    read: (offset, length) => Promise.resolve(bytes.subarray(offset, offset + length)),
    close: () => {},
  };
}

/** Stored bytes are not what was written. A shard answers this by rebuilding from its log. */
export function corruption(file: string, problem: string): AnnalError {
  return new AnnalError('corrupt_index_exception', `[${file}] is damaged: ${problem}`, { file });
}

export function newerFormat(file: string, format: number): AnnalError {
  return new AnnalError(
    'index_format_too_new_exception',
    `[${file}] is in format ${format}, which needs a newer version of Annal`,
  );
}
