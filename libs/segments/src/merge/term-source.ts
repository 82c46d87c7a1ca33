import { ByteReader } from '../bytes/byte-reader';
import { decodePositions, decodeRows, positionCount } from '../postings/codec';
import { PostingsList } from '../postings/postings-list';
import type { PageReader } from '../storage/page-reader';
import { ReadAhead } from '../storage/read-ahead';
import type { StoredTerms } from '../terms/layout';
import { TermCursor } from '../terms/term-cursor';

/** One input's terms of a field, in order, with the current one's postings. */
export class TermSource {
  readonly postings = new PostingsList();
  /** How far the postings have been copied to the segment that is being filled. */
  rowsTaken = 0;
  positionsTaken = 0;
  /** The row in that segment of the next posting. */
  nextRow = 0;

  private constructor(
    readonly input: number,
    readonly cursor: TermCursor,
    private readonly text: boolean,
    private readonly ahead: ReadAhead,
  ) {}

  static async open(input: number, pages: PageReader, terms: StoredTerms): Promise<TermSource> {
    const blocks = await pages.readUncached(terms.blocks.offset, terms.blocks.length);
    return new TermSource(input, new TermCursor(blocks, terms.text), terms.text, new ReadAhead(pages));
  }

  /** Fills `postings`. It gives a promise only if it has to read, which is seldom. */
  load(): Promise<void> | undefined {
    const { onlyRow, postingsOffset, rowsLength, positionsLength } = this.cursor;
    this.postings.clear();
    if (onlyRow >= 0) return void this.postings.rows.push(onlyRow);
    const held = this.ahead.peek(postingsOffset, rowsLength + positionsLength);
    if (held) return void this.decode(held);
    return this.ahead.read(postingsOffset, rowsLength + positionsLength).then((bytes) => this.decode(bytes));
  }

  private decode(bytes: Buffer): void {
    const { rows, frequencies, positions } = this.postings;
    const { rowCount } = this.cursor;
    const input = new ByteReader(bytes);
    rows.reserve(rowCount);
    rows.length = rowCount;
    if (!this.text) return decodeRows(input, rowCount, rows.values);
    frequencies.reserve(rowCount);
    frequencies.length = rowCount;
    decodeRows(input, rowCount, rows.values, frequencies.values);
    const total = positionCount(frequencies.values, rowCount);
    positions.reserve(total);
    positions.length = total;
    decodePositions(input, rowCount, frequencies.values, positions.values);
  }
}
