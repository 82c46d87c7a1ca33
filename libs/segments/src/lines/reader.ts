import { countUpTo } from '../bytes/sorted-search';
import { readNumbers } from '../columns/packed-numbers';
import type { PageReader } from '../storage/page-reader';
import { ReadAhead } from '../storage/read-ahead';
import { LINE_CODECS, type LineCodec, primerOf } from './codecs';
import { refersToStrings, restoreStrings } from './shared-strings';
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

/** Gives the lines of ascending rows, and uses the cache only for the strings that they share. */
export interface LineScan {
  /** The line if all of it is at hand. */
  peek(row: number): Buffer | undefined;
  read(row: number): Promise<Buffer>;
}

export class LinesReader {
  private readonly firstKey: number;
  private primer?: Buffer = undefined;

  private constructor(
    private readonly pages: PageReader,
    private readonly codec: LineCodec,
    private readonly firstRows: Int32Array,
    private readonly offsets: Float64Array,
  ) {
    this.firstKey = pages.cache.reserveKeys(firstRows.length);
  }

  static async open(pages: PageReader, { codec, firstRows, offsets }: StoredLines): Promise<LinesReader> {
    const reader = new LinesReader(
      pages,
      LINE_CODECS[codec],
      await readNumbers(pages, firstRows, new Int32Array(firstRows.count)),
      await readNumbers(pages, offsets, new Float64Array(offsets.count)),
    );
    if (firstRows.count > 1) reader.primer = primerOf((await reader.block(0, pages)).bytes);
    return reader;
  }

  get heapBytes(): number {
    return this.firstRows.byteLength + this.offsets.byteLength + (this.primer?.length ?? 0);
  }

  async line(row: number): Promise<Buffer> {
    return this.restored(await this.storedLine(row));
  }

  scan(): LineScan {
    const ahead = new ReadAhead(this.pages);
    let block: LineBlock | undefined;
    let endRow = 0;
    return {
      peek: (row) => {
        const stored = row < endRow ? block?.line(row) : undefined;
        return stored && this.isWhole(stored) ? stored : undefined;
      },
      read: async (row) => {
        if (!block || row >= endRow) {
          const index = countUpTo(this.firstRows, row) - 1;
          block = await this.block(index, { readUncached: (offset, length) => ahead.read(offset, length) });
          endRow = index + 1 < this.firstRows.length ? this.firstRows[index + 1] : Infinity;
        }
        return this.restored(block.line(row));
      },
    };
  }

  private isWhole(stored: Buffer): boolean {
    return !this.codec.sharesStrings || !refersToStrings(stored);
  }

  private restored(stored: Buffer): Buffer | Promise<Buffer> {
    return this.isWhole(stored) ? stored : restoreStrings(stored, (row) => this.storedLine(row));
  }

  private async storedLine(row: number): Promise<Buffer> {
    const cache = this.pages.cache.brief;
    const index = countUpTo(this.firstRows, row) - 1;
    const cached = cache.get<LineBlock>(this.firstKey + index);
    if (cached) return cached.line(row);
    const block = await this.block(index, this.pages);
    return cache.set(this.firstKey + index, block, block.bytes.length).line(row);
  }

  private async block(index: number, from: Pick<PageReader, 'readUncached'>): Promise<LineBlock> {
    const stored = await from.readUncached(
      this.offsets[index],
      this.offsets[index + 1] - this.offsets[index],
    );
    return new LineBlock(
      this.codec.decompress(stored, index > 0 ? this.primer : undefined),
      this.firstRows[index],
    );
  }
}
