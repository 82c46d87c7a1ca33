import { ByteWriter } from '../bytes/byte-writer';
import { type PackedNumbers, writeNumbers } from '../columns/packed-numbers';
import type { PageWriter } from '../storage/page-writer';
import {
  BLOCK_BYTES,
  type BlockCompressor,
  LINE_CODECS,
  type LineCodec,
  type LineCodecName,
  PRIMER_BYTES,
  primerOf,
} from './codecs';
import { StringSharer } from './shared-strings';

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
  private readonly codec: LineCodec;
  private readonly strings?: StringSharer;
  private compressor: BlockCompressor;
  private rowCount = 0;

  /** A codec that shares strings needs to know about how many rows will come. */
  constructor(
    private readonly out: PageWriter,
    private readonly codecName: LineCodecName = 'lz4',
    expectedRows = 0,
  ) {
    this.codec = LINE_CODECS[codecName];
    this.compressor = this.codec.compressor();
    this.strings = this.codec.sharesStrings ? new StringSharer(expectedRows) : undefined;
  }

  add(line: Uint8Array): void {
    const { block } = this;
    if (block.length === 0) this.firstRows.push(this.rowCount);
    if (this.strings) this.strings.write(line, this.rowCount, block);
    else block.append(line);
    this.rowCount++;
    block.byte(0x0a);
    if (block.length >= (this.offsets.length === 0 ? PRIMER_BYTES : BLOCK_BYTES)) this.endBlock();
  }

  finish(): StoredLines {
    if (this.block.length > 0) this.endBlock();
    this.offsets.push(this.out.offset);
    return {
      codec: this.codecName,
      firstRows: writeNumbers(this.out, this.firstRows),
      offsets: writeNumbers(this.out, this.offsets),
    };
  }

  private endBlock(): void {
    const content = this.block.view();
    this.offsets.push(this.out.offset);
    this.compressor.compress(content, this.out.pending);
    this.out.drain();
    const isPrimer = this.offsets.length === 1 && content.length >= PRIMER_BYTES;
    if (isPrimer) this.compressor = this.codec.compressor(primerOf(content));
    this.block.length = 0;
  }
}
