import { BlockCache } from './block-cache';
import type { ByteSource } from './byte-source';
import { STORED_PAGE_BYTES, TRAILER_BYTES } from './page-layout';
import { PageReader } from './page-reader';

/** About a megabyte: reads of a local file block, so one must be short. */
const PIECE_BYTES = 128 * STORED_PAGE_BYTES;

/** A segment's stored bytes in order, each checked before it is given. Throws `corrupt_index_exception`. */
export async function* checkedCopyOf(source: ByteSource): AsyncIterable<Buffer> {
  let offset = 0;
  // An empty file too is read once, and so refused.
  do {
    const piece = await checkedPieceOf(source, offset);
    offset += piece.length;
    yield piece;
  } while (offset < source.size);
}

/** The piece of that copy which follows those up to `offset`. It is empty at the end. */
export async function checkedPieceOf(source: ByteSource, offset: number): Promise<Buffer> {
  const pages = new PageReader(source, new BlockCache(1));
  if (offset === 0) await pages.footer();
  const trailer = source.size - TRAILER_BYTES;
  return pages.readStored(offset, Math.min(PIECE_BYTES, (offset < trailer ? trailer : source.size) - offset));
}
