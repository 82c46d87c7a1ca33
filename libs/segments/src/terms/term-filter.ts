/*
 * A Bloom filter that sets three bits within one pair of bytes for each term, so a test touches one cache line.
 * With two bytes for each term, about one in thirty of the terms that are absent passes.
 */

const BYTES_PER_TERM = 2;

export function buildFilter(hashes: Int32Array): Uint8Array {
  const filter = new Uint8Array(hashes.length * BYTES_PER_TERM);
  for (const hash of hashes) {
    const at = placeOf(hash, filter);
    const bits = bitsOf(hash);
    filter[at] |= bits;
    filter[at + 1] |= bits >>> 8;
  }
  return filter;
}

export function mayContain(filter: Uint8Array, hash: number): boolean {
  const at = placeOf(hash, filter);
  const bits = bitsOf(hash);
  return ((filter[at] | (filter[at + 1] << 8)) & bits) === bits;
}

function placeOf(hash: number, filter: Uint8Array): number {
  return ((hash >>> 1) % (filter.length / BYTES_PER_TERM)) * BYTES_PER_TERM;
}

function bitsOf(hash: number): number {
  const mixed = Math.imul(hash, 0x9e3779b1);
  return (1 << (mixed >>> 28)) | (1 << ((mixed >>> 24) & 15)) | (1 << ((mixed >>> 20) & 15));
}
