import { ByteWriter } from '../bytes/byte-writer';
import { type PackedNumbers, writeNumbers } from '../columns/packed-numbers';
import type { PageWriter } from '../storage/page-writer';
import { LINE_CODECS, type LineCodecName } from './codecs';

/** Each row's event, exactly as in the log, as NDJSON in compressed blocks. A nested row has an empty line. */
export interface StoredLines {
  codec: LineCodecName;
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

  constructor(
    private readonly out: PageWriter,
    private readonly codec: LineCodecName = 'lz4',
  ) {}

  add(line: Uint8Array): void {
    if (this.block.length === 0) this.firstRows.push(this.rowCount);
    this.rowCount++;
    this.block.append(line);
    this.block.byte(0x0a);
    if (this.block.length >= LINE_CODECS[this.codec].blockBytes) this.endBlock();
  }

  finish(): StoredLines {
    if (this.block.length > 0) this.endBlock();
    this.offsets.push(this.out.offset);
    return {
      codec: this.codec,
      firstRows: writeNumbers(this.out, this.firstRows),
      offsets: writeNumbers(this.out, this.offsets),
    };
  }

  private endBlock(): void {
    this.offsets.push(this.out.append(LINE_CODECS[this.codec].compress(this.block.view())).offset);
    this.block.length = 0;
  }
}
