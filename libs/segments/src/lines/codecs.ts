import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { compressSync, uncompressSync } from 'lz4-napi';

/** A primer is the end of a segment's first block, to which the later ones may refer. Deflate can reach no further. */
export const PRIMER_BYTES = 32 * 1024;

export interface LineCodec {
  /** Larger blocks compress better, and each hit of a search decompresses one. */
  blockBytes: number;
  /** With a primer, small blocks compress as well as large ones do without, but each takes twice as long. */
  isPrimed: boolean;
  /** Whether a long string is stored once, however many lines have it. */
  sharesStrings: boolean;
  compress(block: Buffer, primer?: Buffer): Buffer;
  decompress(stored: Buffer, primer?: Buffer): Buffer;
}

const LZ4 = { sharesStrings: false, compress: compressSync, decompress: uncompressSync };
const DEFLATE_BLOCK_BYTES = 8 * 1024;

/** By their names in a footer. The last takes under half the space of the first, and ten times as long to write. */
export const LINE_CODECS = {
  lz4: { ...LZ4, blockBytes: 16 * 1024, isPrimed: false },
  primed_lz4: { ...LZ4, blockBytes: 4 * 1024, isPrimed: true },
  shared_deflate: {
    blockBytes: DEFLATE_BLOCK_BYTES,
    isPrimed: true,
    sharesStrings: true,
    compress: (block, dictionary) => deflateRawSync(block, { dictionary }),
    // Most blocks so come out in one piece, with little to spare.
    decompress: (stored, dictionary) =>
      inflateRawSync(stored, { dictionary, chunkSize: DEFLATE_BLOCK_BYTES + 2048 }),
  },
} satisfies Record<string, LineCodec>;

export type LineCodecName = keyof typeof LINE_CODECS;

/** A copy, made from the content of the first block. */
export function primerOf(firstBlock: Buffer): Buffer {
  return Buffer.from(firstBlock.subarray(-PRIMER_BYTES));
}
