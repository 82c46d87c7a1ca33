import { crc32 } from 'node:zlib';
import { ByteWriter } from '../bytes/byte-writer';
import type { ByteSink } from './byte-source';
import {
  CHECKSUM_BYTES,
  type Extent,
  MAGIC,
  PAGE_BYTES,
  pageChecksum,
  SEGMENT_FORMAT,
  TRAILER_BYTES,
} from './page-layout';

/** Content that is gathered before it goes to the sink, so that a file takes few system calls. */
const DRAIN_BYTES = 32 * PAGE_BYTES;

/** Writes content as checksummed pages. */
export class PageWriter {
  /** Encoders write straight into this, and call `drain` now and then. */
  readonly pending = new ByteWriter(2048);
  /** Where content gets its checksums on the way to the sink. */
  private readonly stored = new ByteWriter(0);
  private pagesWritten = 0;

  constructor(private readonly sink: ByteSink) {}

  get offset(): number {
    return this.pagesWritten * PAGE_BYTES + this.pending.length;
  }

  append(bytes: Uint8Array): Extent {
    const extent = { offset: this.offset, length: bytes.length };
    this.pending.append(bytes);
    this.drain();
    return extent;
  }

  drain(): void {
    const { length } = this.pending;
    if (length >= DRAIN_BYTES) this.emit(length - (length % PAGE_BYTES));
  }

  finish(footer: Buffer): void {
    this.pending.append(footer);
    this.emit(this.pending.length);
    const trailer = Buffer.alloc(TRAILER_BYTES);
    trailer.writeUInt32LE(footer.length, 0);
    trailer.writeUInt32LE(SEGMENT_FORMAT, 4);
    trailer.writeUInt32LE(MAGIC, 8);
    trailer.writeUInt32LE(crc32(trailer.subarray(0, 12)), 12);
    this.sink(trailer);
  }

  private emit(length: number): void {
    const { pending } = this;
    const storedLength = length + Math.ceil(length / PAGE_BYTES) * CHECKSUM_BYTES;
    this.stored.reserve(storedLength);
    const stored = this.stored.bytes.subarray(0, storedLength);
    for (let from = 0, to = 0; from < length; from += PAGE_BYTES) {
      const content = pending.bytes.subarray(from, Math.min(from + PAGE_BYTES, length));
      to += content.copy(stored, to);
      to = stored.writeUInt32LE(pageChecksum(content, this.pagesWritten++), to);
    }
    this.sink(stored);
    pending.bytes.copyWithin(0, length, pending.length);
    pending.length -= length;
  }
}
