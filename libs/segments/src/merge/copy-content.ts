import type { Segment } from '../segment';
import { PAGE_BYTES } from '../storage/page-layout';
import type { PageWriter } from '../storage/page-writer';

const COPY_BYTES = 32 * PAGE_BYTES;

/** Copies all of a segment but its footer to the start of `out`, so that every offset in that footer still holds. */
export async function copyContent({ pages }: Segment, out: PageWriter): Promise<void> {
  const length = pages.contentLength - (await pages.footer()).length;
  for (let offset = 0; offset < length; offset += COPY_BYTES)
    out.append(await pages.readUncached(offset, Math.min(COPY_BYTES, length - offset)));
}
