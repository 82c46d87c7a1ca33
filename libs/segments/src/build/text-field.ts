import type { Analyzer, AsciiTokens } from '#analysis';
import { overlapsOf } from '../built-in-fields';
import { IntList } from '../bytes/growing-list';
import { writeColumn } from '../columns/column';
import { normsOf } from '../columns/norms';
import type { StoredField } from '../footer';
import { PostingsList } from '../postings/postings-list';
import type { PageWriter } from '../storage/page-writer';
import type { StoredTerms } from '../terms/layout';
import { TermsWriter } from '../terms/writer';
import { NumberFieldBuilder } from './number-field';
import { grouped, TermTable } from './term-table';

/** Positions are 32-bit. Beyond this they stand still, since indexing an accepted document must not fail. */
const MAX_POSITION = 2 ** 31 - 1;

/** Analyses a field's text. Rows come in order. */
export class TextFieldBuilder {
  private readonly table = new TermTable();
  private readonly tokenRows = new IntList();
  private readonly tokenPositions = new IntList();
  private readonly rows = new IntList();
  private readonly lengths = new IntList();
  private overlaps?: NumberFieldBuilder;

  private row = -1;
  private valueStart = 0;
  private lastPosition = -1;
  private rowLength = 0;
  private rowOverlaps = 0;

  constructor(private readonly name: string) {}

  add(row: number, text: string, analyzer: Analyzer, positionGap: number): void {
    if (row !== this.row) {
      this.endRow();
      this.row = row;
    }
    const tokens = analyzer.scanAscii?.(text);
    this.valueStart += (tokens ? this.addAscii(tokens) : analyzer.analyze(text, this.addToken)) + positionGap;
  }

  write(out: PageWriter, rowCount: number): StoredField[] {
    this.endRow();
    const lengths = { rows: this.rows.view(), values: this.lengths.view() };
    const terms = this.writeTerms(out, normsOf(lengths, rowCount));
    const field = { name: this.name, terms, column: writeColumn(out, lengths, rowCount) };
    return this.overlaps ? [field, this.overlaps.write(out, rowCount)] : [field];
  }

  private addAscii({ bytes, bounds, count }: AsciiTokens): number {
    for (let i = 0; i < count; i++) {
      this.table.addAscii(bytes, bounds[2 * i], bounds[2 * i + 1]);
      this.place(i);
    }
    return count;
  }

  private readonly addToken = (term: string, positionInValue: number): void => {
    this.table.add(term);
    this.place(positionInValue);
  };

  /** Records where the token stands that was added last. */
  private place(positionInValue: number): void {
    const position = Math.min(this.valueStart + positionInValue, MAX_POSITION);
    if (position > this.lastPosition) {
      this.lastPosition = position;
      this.rowLength++;
    } else {
      this.rowOverlaps++;
    }
    this.tokenRows.push(this.row);
    this.tokenPositions.push(this.lastPosition);
  }

  private endRow(): void {
    if (this.row < 0) return;
    this.rows.push(this.row);
    this.lengths.push(this.rowLength);
    if (this.rowOverlaps > 0) {
      this.overlaps ??= new NumberFieldBuilder(overlapsOf(this.name));
      this.overlaps.add(this.row, this.rowOverlaps);
    }
    this.valueStart = this.rowLength = this.rowOverlaps = 0;
    this.lastPosition = -1;
  }

  private writeTerms(out: PageWriter, norms: Uint8Array): StoredTerms {
    const { keys, starts, places } = this.table.invert();
    const tokenRows = grouped(this.tokenRows.values, places);
    const tokenPositions = grouped(this.tokenPositions.values, places);
    const writer = new TermsWriter(out, this.name, norms);
    const postings = new PostingsList();
    const { rows, frequencies, positions } = postings;
    for (let ordinal = 0; ordinal < keys.length; ordinal++) {
      postings.clear();
      for (let token = starts[ordinal], previous = -1; token < starts[ordinal + 1]; token++) {
        if (tokenRows[token] === previous) {
          frequencies.values[frequencies.length - 1]++;
        } else {
          rows.push((previous = tokenRows[token]));
          frequencies.push(1);
        }
        positions.push(tokenPositions[token]);
      }
      writer.add(keys[ordinal], postings);
    }
    return writer.finish();
  }
}
