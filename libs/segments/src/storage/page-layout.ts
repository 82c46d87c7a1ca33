import { crc32 } from 'node:zlib';

/*
 * A segment file is one run of content, cut into pages that each end in a checksum, and then a trailer:
 * the footer's length, the format, the magic number, and a checksum of those three. The footer ends the content.
 * Offsets elsewhere in this library count content alone.
 */

export const SEGMENT_FORMAT = 1;
/** "ANSG" */
export const MAGIC = 0x47534e41;
export const TRAILER_BYTES = 16;

/** Content in a page: small enough that a point read checks little that it does not need. */
export const PAGE_BYTES = 8192;
export const CHECKSUM_BYTES = 4;
export const STORED_PAGE_BYTES = PAGE_BYTES + CHECKSUM_BYTES;

/** Seeded with the page's number, so that a page in the wrong place fails too. */
export function pageChecksum(content: Uint8Array, page: number): number {
  return crc32(content, page);
}

export interface Extent {
  offset: number;
  length: number;
}
