import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { compressSync, uncompressSync } from 'lz4-napi';

export interface LineCodec {
  /** Larger blocks compress better, and each hit of a search decompresses one. */
  blockBytes: number;
  compress(block: Buffer): Buffer;
  decompress(stored: Buffer): Buffer;
}

const DEFLATE_BLOCK_BYTES = 32 * 1024;

/** By their names in a footer. Deflate takes a third less space than LZ4, and four times as long either way. */
export const LINE_CODECS = {
  lz4: {
    blockBytes: 16 * 1024,
    compress: (block) => compressSync(block),
    decompress: (stored) => uncompressSync(stored),
  },
  deflate: {
    blockBytes: DEFLATE_BLOCK_BYTES,
    compress: (block) => deflateRawSync(block, { level: 4 }),
    // Most blocks so come out in one piece, with little to spare.
    decompress: (stored) => inflateRawSync(stored, { chunkSize: DEFLATE_BLOCK_BYTES + 2048 }),
  },
} satisfies Record<string, LineCodec>;

export type LineCodecName = keyof typeof LINE_CODECS;
