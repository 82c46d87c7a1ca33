import type { PageReader } from './page-reader';

const WINDOW_BYTES = 256 * 1024;

/** Serves a forward scan from one window, so that a merge makes few reads and leaves the cache alone. */
export class ReadAhead {
  private window: Buffer = Buffer.alloc(0);
  private start = 0;

  constructor(private readonly pages: PageReader) {}

  peek(offset: number, length: number): Buffer | undefined {
    const at = offset - this.start;
    return at >= 0 && at + length <= this.window.length ? this.window.subarray(at, at + length) : undefined;
  }

  async read(offset: number, length: number): Promise<Buffer> {
    const held = this.peek(offset, length);
    if (held) return held;
    const wanted = Math.min(Math.max(length, WINDOW_BYTES), this.pages.contentLength - offset);
    this.window = await this.pages.readUncached(offset, wanted);
    this.start = offset;
    return this.window.subarray(0, length);
  }
}
