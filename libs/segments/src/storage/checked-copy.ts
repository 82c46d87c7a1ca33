import { BlockCache } from './block-cache';
import type { ByteSource } from './byte-source';
import { STORED_PAGE_BYTES, TRAILER_BYTES } from './page-layout';
import { PageReader } from './page-reader';

/** About a megabyte: reads of a local file block, so one must be short. */
const PAGES_PER_READ = 128;

/** A segment's stored bytes in order, each checked before it is given. Throws `corrupt_index_exception`. */
export async function* checkedCopyOf(source: ByteSource): AsyncIterable<Buffer> {
  const pages = new PageReader(source, new BlockCache(1));
  await pages.footer();
  const end = source.size - TRAILER_BYTES;
  for (let offset = 0; offset < end; offset += PAGES_PER_READ * STORED_PAGE_BYTES) {
    yield await pages.readStored(offset, Math.min(PAGES_PER_READ * STORED_PAGE_BYTES, end - offset));
  }
  yield await source.read(end, TRAILER_BYTES);
}
