import type { PageReader } from './page-reader';

const WINDOW_BYTES = 256 * 1024;

/** Serves a forward scan from one window, so that a merge makes few reads and leaves the cache alone. */
export class ReadAhead {
  /** The content from `start` on. */
  window: Buffer = Buffer.alloc(0);
  start = 0;

  constructor(private readonly pages: PageReader) {}

  holds(offset: number, length: number): boolean {
    return offset >= this.start && offset + length <= this.start + this.window.length;
  }

  async read(offset: number, length: number): Promise<Buffer> {
    if (!this.holds(offset, length)) {
      const wanted = Math.min(Math.max(length, WINDOW_BYTES), this.pages.contentLength - offset);
      this.window = await this.pages.readUncached(offset, wanted);
      this.start = offset;
    }
    return this.window.subarray(offset - this.start, offset - this.start + length);
  }
}
