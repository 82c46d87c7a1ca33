import { BlockCache } from './block-cache';
import { type ByteSource, corruption } from './byte-source';
import { CHECKSUM_BYTES, pageChecksum, STORED_PAGE_BYTES, TRAILER_BYTES } from './page-layout';
import { PageReader } from './page-reader';

/** About a megabyte: reads of a local file block, so one must be short. */
const PAGES_PER_READ = 128;

/** A segment's stored bytes in order, each checked before it is given. Throws `corrupt_index_exception`. */
export async function* checkedCopyOf(source: ByteSource): AsyncIterable<Buffer> {
  await new PageReader(source, new BlockCache(1)).footer();
  const end = source.size - TRAILER_BYTES;
  for (let offset = 0, page = 0; offset < end; offset += PAGES_PER_READ * STORED_PAGE_BYTES) {
    const stored = await source.read(offset, Math.min(PAGES_PER_READ * STORED_PAGE_BYTES, end - offset));
    for (let start = 0; start < stored.length; start += STORED_PAGE_BYTES, page++) {
      const checksumAt = Math.min(start + STORED_PAGE_BYTES, stored.length) - CHECKSUM_BYTES;
      if (pageChecksum(stored.subarray(start, checksumAt), page) !== stored.readUInt32LE(checksumAt)) {
        throw corruption(source.name, `page ${page} fails its checksum`);
      }
    }
    yield stored;
  }
  yield await source.read(end, TRAILER_BYTES);
}
