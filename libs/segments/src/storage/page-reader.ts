import { crc32 } from 'node:zlib';
import type { BlockCache, CacheKey } from './block-cache';
import { type ByteSource, corruption, memorySource, newerFormat } from './byte-source';
import {
  CHECKSUM_BYTES,
  MAGIC,
  PAGE_BYTES,
  pageChecksum,
  SEGMENT_FORMAT,
  STORED_PAGE_BYTES,
  TRAILER_BYTES,
} from './page-layout';

/** Reads checked content from a segment file, through the cache. Never write to what it returns. */
export class PageReader {
  readonly contentLength: number;
  private readonly pageCount: number;
  private readonly firstKey: number;

  constructor(
    readonly source: ByteSource,
    readonly cache: BlockCache,
    /** All of the content, if it is held in memory. No page is then read or cached. */
    private readonly held?: Buffer,
  ) {
    const stored = Math.max(0, source.size - TRAILER_BYTES);
    this.pageCount = Math.ceil(stored / STORED_PAGE_BYTES);
    this.contentLength = held?.length ?? stored - this.pageCount * CHECKSUM_BYTES;
    this.firstKey = cache.reserveKeys(this.pageCount + 1);
  }

  /** Takes over `source`, and reads its footer as JSON. */
  static async open<Footer>(
    source: ByteSource,
    cache: BlockCache,
  ): Promise<{ pages: PageReader; footer: Footer }> {
    try {
      const pages = new PageReader(source, cache);
      return { pages, footer: JSON.parse((await pages.footer()).toString()) as Footer };
    } catch (error) {
      source.close();
      throw error;
    }
  }

  /** A reader of the same content that holds all of it, and has no file behind it. */
  async inMemory(): Promise<PageReader> {
    const content = await this.readUncached(0, this.contentLength);
    return new PageReader(memorySource(this.source.name, Buffer.alloc(0)), this.cache, content);
  }

  async footer(): Promise<Buffer> {
    const { name, size } = this.source;
    if (size < TRAILER_BYTES) throw corruption(name, 'it is cut short');
    const trailer = await this.source.read(size - TRAILER_BYTES, TRAILER_BYTES);
    if (trailer.readUInt32LE(8) !== MAGIC || trailer.readUInt32LE(12) !== crc32(trailer.subarray(0, 12))) {
      throw corruption(name, 'its trailer fails its checksum');
    }
    if (trailer.readUInt32LE(4) > SEGMENT_FORMAT) throw newerFormat(name, trailer.readUInt32LE(4));
    const length = trailer.readUInt32LE(0);
    if (length > this.contentLength) throw corruption(name, 'it is cut short');
    return this.readUncached(this.contentLength - length, length);
  }

  /** A cache key for something that is decoded from this file. */
  key(what: string): CacheKey {
    return `${this.firstKey}:${what}`;
  }

  /** The whole page that holds `offset`, if the cache has it. */
  peekPage(offset: number): Buffer | undefined {
    const page = Math.floor(offset / PAGE_BYTES);
    return this.held?.subarray(page * PAGE_BYTES) ?? this.cache.get<Buffer>(this.firstKey + page);
  }

  /** The range if the cache has it: hot paths try this before they pay for an `await`. */
  peek(offset: number, length: number): Buffer | undefined {
    if (this.held) return this.held.subarray(offset, offset + length);
    const start = offset % PAGE_BYTES;
    const first = this.peekPage(offset);
    if (!first) return undefined;
    if (start + length <= PAGE_BYTES) return first.subarray(start, start + length);
    const second = start + length <= 2 * PAGE_BYTES && this.peekPage(offset + PAGE_BYTES);
    return second ? Buffer.concat([first.subarray(start), second], length) : undefined;
  }

  /** Ranges of a page or less are cached. What is decoded from a longer one is worth more than its pages. */
  async read(offset: number, length: number): Promise<Buffer> {
    if (length > PAGE_BYTES || length === 0) return this.readUncached(offset, length);
    const cached = this.peek(offset, length);
    if (cached) return cached;
    const page = Math.floor(offset / PAGE_BYTES);
    const start = offset - page * PAGE_BYTES;
    const first = await this.page(page);
    if (start + length <= PAGE_BYTES) return first.subarray(start, start + length);
    return Buffer.concat([first.subarray(start), await this.page(page + 1)], length);
  }

  async readUncached(offset: number, length: number): Promise<Buffer> {
    if (length === 0) return Buffer.alloc(0);
    if (this.held) return this.held.subarray(offset, offset + length);
    const first = Math.floor(offset / PAGE_BYTES);
    const content = await this.readPages(first, Math.ceil((offset + length) / PAGE_BYTES));
    const start = offset - first * PAGE_BYTES;
    return content.subarray(start, start + length);
  }

  /** The file's own bytes, checked, for another reader of it: whole pages, or the trailer. */
  async readStored(offset: number, length: number): Promise<Buffer> {
    const stored = await this.source.read(offset, length);
    if (offset < this.source.size - TRAILER_BYTES) this.contentOf(stored, offset / STORED_PAGE_BYTES);
    else await this.footer();
    return stored;
  }

  close(): void {
    for (let page = 0; page < this.pageCount; page++) this.cache.delete(this.firstKey + page);
    this.source.close();
  }

  private async page(page: number): Promise<Buffer> {
    const key = this.firstKey + page;
    return (
      this.cache.get<Buffer>(key) ?? this.cache.set(key, await this.readPages(page, page + 1), PAGE_BYTES)
    );
  }

  private async readPages(from: number, to: number): Promise<Buffer> {
    const { source } = this;
    const offset = from * STORED_PAGE_BYTES;
    const length = Math.min(to * STORED_PAGE_BYTES, source.size - TRAILER_BYTES) - offset;
    const stored = await source.read(offset, length);
    if (stored.length !== length) throw corruption(source.name, 'it is cut short');
    return this.contentOf(stored, from);
  }

  private contentOf(stored: Buffer, firstPage: number): Buffer {
    const count = Math.ceil(stored.length / STORED_PAGE_BYTES);
    // One page has no checksum amid its content, and needs no copy unless it would keep more than itself alive.
    const isAlone = stored.buffer.byteLength <= STORED_PAGE_BYTES;
    const content = isAlone ? undefined : Buffer.allocUnsafe(stored.length - count * CHECKSUM_BYTES);
    for (let i = 0; i < count; i++) {
      const start = i * STORED_PAGE_BYTES;
      const end = Math.min(start + STORED_PAGE_BYTES, stored.length) - CHECKSUM_BYTES;
      const bytes = stored.subarray(start, end);
      if (pageChecksum(bytes, firstPage + i) !== stored.readUInt32LE(end)) {
        throw corruption(this.source.name, `page ${firstPage + i} fails its checksum`);
      }
      content?.set(bytes, i * PAGE_BYTES);
    }
    return content ?? stored.subarray(0, -CHECKSUM_BYTES);
  }
}
