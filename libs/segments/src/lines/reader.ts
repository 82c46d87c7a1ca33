import { countUpTo } from '../bytes/sorted-search';
import { readNumbers } from '../columns/packed-numbers';
import type { PageReader } from '../storage/page-reader';
import { ReadAhead } from '../storage/read-ahead';
import { LINE_CODECS, type LineCodec } from './codecs';
import type { StoredLines } from './writer';

/** The lines of one decompressed block. */
class LineBlock {
  private readonly starts = [0];

  constructor(
    readonly bytes: Buffer,
    private readonly firstRow: number,
  ) {}

  line(row: number): Buffer {
    const { starts, bytes } = this;
    const index = row - this.firstRow;
    while (starts.length < index + 2) starts.push(bytes.indexOf(0x0a, starts[starts.length - 1]) + 1);
    return bytes.subarray(starts[index], starts[index + 1] - 1);
  }
}

/** Gives the lines of ascending rows without using the cache. */
export interface LineScan {
  /** The line if its block is at hand. */
  peek(row: number): Buffer | undefined;
  read(row: number): Promise<Buffer>;
}

export class LinesReader {
  private readonly firstKey: number;

  private constructor(
    private readonly pages: PageReader,
    private readonly codec: LineCodec,
    private readonly firstRows: Int32Array,
    private readonly offsets: Float64Array,
  ) {
    this.firstKey = pages.cache.reserveKeys(firstRows.length);
  }

  static async open(pages: PageReader, { codec, firstRows, offsets }: StoredLines): Promise<LinesReader> {
    return new LinesReader(
      pages,
      LINE_CODECS[codec],
      await readNumbers(pages, firstRows, new Int32Array(firstRows.count)),
      await readNumbers(pages, offsets, new Float64Array(offsets.count)),
    );
  }

  get heapBytes(): number {
    return this.firstRows.byteLength + this.offsets.byteLength;
  }

  async line(row: number): Promise<Buffer> {
    const { cache } = this.pages;
    const index = countUpTo(this.firstRows, row) - 1;
    const cached = cache.get<LineBlock>(this.firstKey + index);
    if (cached) return cached.line(row);
    const block = await this.block(index, (offset, length) => this.pages.readUncached(offset, length));
    return cache.set(this.firstKey + index, block, block.bytes.length).line(row);
  }

  scan(): LineScan {
    const ahead = new ReadAhead(this.pages);
    let block: LineBlock | undefined;
    let endRow = 0;
    return {
      peek: (row) => (row < endRow ? block?.line(row) : undefined),
      read: async (row) => {
        const index = countUpTo(this.firstRows, row) - 1;
        block = await this.block(index, (offset, length) => ahead.read(offset, length));
        endRow = index + 1 < this.firstRows.length ? this.firstRows[index + 1] : Infinity;
        return block.line(row);
      },
    };
  }

  private async block(
    index: number,
    read: (offset: number, length: number) => Promise<Buffer>,
  ): Promise<LineBlock> {
    const compressed = await read(this.offsets[index], this.offsets[index + 1] - this.offsets[index]);
    return new LineBlock(this.codec.decompress(compressed), this.firstRows[index]);
  }
}
