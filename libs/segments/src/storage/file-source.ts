import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { basename } from 'node:path';
import { type ByteSource, corruption } from './byte-source';

/**
 * A local file, which stays readable after it is deleted. Reads block, as they do from a memory map: nearly
 * all come from the page cache in microseconds, a tenth of what a trip through the thread pool costs.
 */
export function fileSource(path: string): ByteSource {
  const name = basename(path);
  let descriptor: number | undefined = open(path);
  return {
    name,
    size: fstatSync(descriptor).size,
    async read(offset, length) {
      // The number of a closed descriptor may by now be another file's.
      if (descriptor === undefined) throw new Error(`[${name}] was read after it was closed`);
      const bytes = Buffer.allocUnsafeSlow(length);
      for (let done = 0; done < length;) {
        const count = readSync(descriptor, bytes, done, length - done, offset + done);
        if (count === 0) throw corruption(name, 'it is cut short');
        done += count;
      }
      return bytes;
    },
    close() {
      if (descriptor !== undefined) closeSync(descriptor);
      descriptor = undefined;
    },
  };
}

function open(path: string): number {
  try {
    return openSync(path, 'r');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') throw corruption(basename(path), 'it is missing');
    throw error;
  }
}
