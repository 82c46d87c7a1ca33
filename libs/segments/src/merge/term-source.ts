import { ByteReader } from '../bytes/byte-reader';
import { ByteWriter } from '../bytes/byte-writer';
import { IntList } from '../bytes/growing-list';
import { decodeRows } from '../postings/codec';
import type { PageReader } from '../storage/page-reader';
import { ReadAhead } from '../storage/read-ahead';
import type { StoredTerms } from '../terms/layout';
import { TermCursor } from '../terms/term-cursor';

/** One input's terms of a field, in order, with the current one's postings. */
export class TermSource {
  readonly spelling = new ByteWriter();
  readonly rows = new IntList();
  readonly frequencies = new IntList();
  /** The stored bytes, in which the positions are left as they are, and where those begin. */
  readonly stored = new ByteReader(Buffer.alloc(0));
  positionsStart = 0;
  /** How far the postings have been copied to the segment that is being filled. */
  rowsTaken = 0;
  positionsAt = 0;
  /** The row in that segment of the next posting. */
  nextRow = 0;

  private constructor(
    readonly input: number,
    readonly cursor: TermCursor,
    readonly text: boolean,
    private readonly ahead: ReadAhead,
  ) {}

  static async open(input: number, pages: PageReader, terms: StoredTerms): Promise<TermSource> {
    const blocks = await pages.readUncached(terms.blocks.offset, terms.blocks.length);
    return new TermSource(input, new TermCursor(blocks, terms.text), terms.text, new ReadAhead(pages));
  }

  next(): boolean {
    return this.cursor.nextInto(this.spelling);
  }

  /** Below 0 if its term comes before the other's. */
  compare(other: TermSource): number {
    const own = this.spelling;
    const theirs = other.spelling;
    for (let i = 0, length = Math.min(own.length, theirs.length); i < length; i++) {
      if (own.bytes[i] !== theirs.bytes[i]) return own.bytes[i] - theirs.bytes[i];
    }
    return own.length - theirs.length;
  }

  /** Decodes the term's rows. It gives a promise only if it has to read, which is seldom. */
  load(): Promise<void> | undefined {
    const { onlyRow, postingsOffset, rowsLength, positionsLength } = this.cursor;
    this.rows.length = this.frequencies.length = 0;
    if (onlyRow >= 0) return void this.rows.push(onlyRow);
    if (this.ahead.holds(postingsOffset, rowsLength + positionsLength)) return void this.decode();
    return this.readAndDecode();
  }

  private async readAndDecode(): Promise<void> {
    const { postingsOffset, rowsLength, positionsLength } = this.cursor;
    await this.ahead.read(postingsOffset, rowsLength + positionsLength);
    this.decode();
  }

  private decode(): void {
    const { rows, frequencies, stored, ahead } = this;
    const { rowCount, postingsOffset } = this.cursor;
    stored.bytes = ahead.window;
    stored.at = postingsOffset - ahead.start;
    rows.reserve(rowCount);
    rows.length = rowCount;
    if (this.text) frequencies.reserve(rowCount);
    decodeRows(stored, rowCount, rows.values, this.text ? frequencies.values : undefined);
    this.positionsStart = stored.at;
  }
}
