import { compressSync } from 'lz4-napi';
import { ByteWriter } from '../bytes/byte-writer';
import { type PackedNumbers, writeNumbers } from '../columns/packed-numbers';
import type { PageWriter } from '../storage/page-writer';

/** Larger blocks compress better, and each hit of a search decompresses one. */
const BLOCK_BYTES = 16 * 1024;

/** Each row's event, exactly as in the log, as NDJSON in LZ4 blocks. A nested row has an empty line. */
export interface StoredLines {
  firstRows: PackedNumbers;
  /** Of each block, and one more for the end of the last. */
  offsets: PackedNumbers;
}

/** Nothing else may write to `out` until it is finished. */
export class LinesWriter {
  private readonly block = new ByteWriter(2048);
  private readonly firstRows: number[] = [];
  private readonly offsets: number[] = [];
  private rowCount = 0;

  constructor(private readonly out: PageWriter) {}

  add(line: Uint8Array): void {
    if (this.block.length === 0) this.firstRows.push(this.rowCount);
    this.rowCount++;
    this.block.append(line);
    this.block.byte(0x0a);
    if (this.block.length >= BLOCK_BYTES) this.endBlock();
  }

  finish(): StoredLines {
    if (this.block.length > 0) this.endBlock();
    this.offsets.push(this.out.offset);
    return {
      firstRows: writeNumbers(this.out, this.firstRows),
      offsets: writeNumbers(this.out, this.offsets),
    };
  }

  private endBlock(): void {
    this.offsets.push(this.out.append(compressSync(this.block.view())).offset);
    this.block.length = 0;
  }
}
