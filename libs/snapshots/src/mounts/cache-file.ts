import { closeSync, mkdirSync, openSync, readSync, rmSync, writeSync } from 'node:fs';
import { dirname } from 'node:path';
import { crc32 } from 'node:zlib';

export const CHECKSUM_BYTES = 4;

/**
 * The file behind the shared cache: runs of bytes, each followed by a checksum. It is made by the first write.
 * Calls block, as reads of segments do, so no place can change hands in the middle of one.
 */
export class CacheFile {
  private descriptor?: number;

  /** What an earlier run left there is deleted. */
  constructor(private readonly path: string) {
    this.empty();
  }

  /** `undefined` unless these are the bytes that were written there under `seed`. */
  read(position: number, length: number, seed: number): Buffer | undefined {
    const stored = Buffer.allocUnsafe(length + CHECKSUM_BYTES);
    try {
      if (readSync(this.descriptor!, stored, 0, stored.length, position) < stored.length) return undefined;
    } catch {
      return undefined;
    }
    const bytes = stored.subarray(0, length);
    return crc32(bytes, seed) === stored.readUInt32LE(length) ? bytes : undefined;
  }

  /** False if the disk does not take it. A read must not fail for that. */
  write(position: number, bytes: Buffer, seed: number): boolean {
    const stored = Buffer.concat([bytes], bytes.length + CHECKSUM_BYTES);
    stored.writeUInt32LE(crc32(bytes, seed), bytes.length);
    try {
      return (
        writeSync(this.descriptor ?? this.create(), stored, 0, stored.length, position) === stored.length
      );
    } catch {
      return false;
    }
  }

  empty(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
    rmSync(this.path, { force: true });
  }

  private create(): number {
    mkdirSync(dirname(this.path), { recursive: true });
    return (this.descriptor = openSync(this.path, 'w+', 0o600));
  }
}
