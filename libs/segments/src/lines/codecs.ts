import { deflateRawSync, inflateRawSync } from 'node:zlib';
import type { ByteWriter } from '../bytes/byte-writer';
import { decompressLz4, Lz4Compressor } from './lz4';

/**
 * A segment's first block is this large, and its end is the primer to which the later ones may refer. They can so be
 * small, for a hit of a search decompresses one, and still compress well. Deflate can reach no further.
 */
export const PRIMER_BYTES = 32 * 1024;

export interface BlockCompressor {
  compress(block: Buffer, out: ByteWriter): void;
}

export interface LineCodec {
  /** Whether a long string is stored once, however many lines have it. */
  sharesStrings: boolean;
  compressor(primer?: Buffer): BlockCompressor;
  decompress(stored: Buffer, primer?: Buffer): Buffer;
}

/** Blocks of twice this size would save 3% of the lines' room, and each hit would take half as long again to read. */
export const BLOCK_BYTES = 4 * 1024;

/** By their names in a footer. For history, deflate takes half the space of LZ4, and seven times as long to write. */
export const LINE_CODECS = {
  lz4: {
    sharesStrings: false,
    compressor: (primer) => new Lz4Compressor(primer),
    decompress: decompressLz4,
  },
  deflate: {
    sharesStrings: true,
    compressor: (dictionary) => ({
      compress: (block, out) => out.append(deflateRawSync(block, { dictionary })),
    }),
    // Most blocks so come out in one piece, with little to spare.
    decompress: (stored, dictionary) => inflateRawSync(stored, { dictionary, chunkSize: BLOCK_BYTES + 1024 }),
  },
} satisfies Record<string, LineCodec>;

export type LineCodecName = keyof typeof LINE_CODECS;

/** A copy, made from the content of the first block. */
export function primerOf(firstBlock: Buffer): Buffer {
  return Buffer.from(firstBlock.subarray(-PRIMER_BYTES));
}
