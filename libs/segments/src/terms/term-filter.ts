/*
 * A Bloom filter that sets six bits within one block of 64 for each term, so a test touches one cache line. With two
 * bytes for each term, about one in 250 of the terms that are absent passes. A write may ask a hundred segments.
 */

const BLOCK_BYTES = 8;
const TERMS_PER_FILTER_BLOCK = 4;
/** Odd numbers that spread a hash over the bits of a block's first and second word. */
const [FIRST_MIXER, SECOND_MIXER] = [0x9e3779b1, 0x85ebca6b];

export function buildFilter(hashes: Int32Array): Uint8Array {
  const filter = new DataView(
    new ArrayBuffer(Math.ceil(hashes.length / TERMS_PER_FILTER_BLOCK) * BLOCK_BYTES),
  );
  for (const hash of hashes) {
    const at = placeOf(hash, filter.byteLength);
    filter.setInt32(at, filter.getInt32(at, true) | bitsOf(hash, FIRST_MIXER), true);
    filter.setInt32(at + 4, filter.getInt32(at + 4, true) | bitsOf(hash, SECOND_MIXER), true);
  }
  return new Uint8Array(filter.buffer);
}

/** Tests the bytes that `buildFilter` gave. */
export class TermFilter {
  readonly heapBytes: number;
  private readonly words: DataView;

  constructor({ buffer, byteOffset, length }: Uint8Array) {
    this.words = new DataView(buffer, byteOffset, length);
    this.heapBytes = length;
  }

  mayContain(hash: number): boolean {
    const at = placeOf(hash, this.heapBytes);
    const firstMissing = bitsOf(hash, FIRST_MIXER) & ~this.words.getInt32(at, true);
    return (firstMissing | (bitsOf(hash, SECOND_MIXER) & ~this.words.getInt32(at + 4, true))) === 0;
  }

  /** The places, among the first `count`, of the hashes that it may contain. */
  passing(hashes: Int32Array, count: number): number[] {
    const places: number[] = [];
    for (let i = 0; i < count; i++) if (this.mayContain(hashes[i])) places.push(i);
    return places;
  }
}

/** The hash as a share of the blocks, which takes no division. */
function placeOf(hash: number, filterBytes: number): number {
  return ((hash >>> 0) * 2 ** -32 * filterBytes) & -BLOCK_BYTES;
}

function bitsOf(hash: number, mixer: number): number {
  const mixed = Math.imul(hash, mixer);
  return (1 << (mixed >>> 27)) | (1 << (mixed >>> 22)) | (1 << (mixed >>> 17));
}
