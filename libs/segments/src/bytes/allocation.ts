import { isMainThread } from 'node:worker_threads';

/** From this size on, freed arrays leave holes in the C heap that add up to hundreds of megabytes. */
export const LARGE_BYTES = 2 * 1024 * 1024;
/** glibc gives a block of this size pages of its own, which cost nothing until written and go back when freed. */
export const OWN_PAGES_BYTES = 32 * 1024 * 1024;

/** The engine counts all of such a block, and collects sooner for it. That is cheap only with a worker's small heap. */
const takesOwnPages = (bytes: number): boolean =>
  bytes > LARGE_BYTES && bytes < OWN_PAGES_BYTES && !isMainThread;

/** Zeroes, for an array whose length follows the size of a segment. */
export function allocateInts(length: number): Int32Array {
  if (!takesOwnPages(length * Int32Array.BYTES_PER_ELEMENT)) return new Int32Array(length);
  return new Int32Array(new ArrayBuffer(OWN_PAGES_BYTES), 0, length);
}

export function allocateDoubles(length: number): Float64Array {
  if (!takesOwnPages(length * Float64Array.BYTES_PER_ELEMENT)) return new Float64Array(length);
  return new Float64Array(new ArrayBuffer(OWN_PAGES_BYTES), 0, length);
}
