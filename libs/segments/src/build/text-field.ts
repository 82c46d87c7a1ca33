import type { Analyzer, AsciiTokens } from '#analysis';
import { overlapsOf } from '../built-in-fields';
import { IntList } from '../bytes/growing-list';
import { SpareInts } from '../bytes/spare-ints';
import { writeColumn } from '../columns/column';
import { normsOf } from '../columns/norms';
import type { StoredField } from '../footer';
import { PostingsList } from '../postings/postings-list';
import type { PageWriter } from '../storage/page-writer';
import type { StoredTerms } from '../terms/layout';
import { TermTable } from '../terms/term-table';
import { TermsWriter } from '../terms/writer';
import { planInversion } from './inversion';
import { NumberFieldBuilder } from './number-field';

/** Positions are 32-bit. Beyond this they stand still, since indexing an accepted document must not fail. */
const MAX_POSITION = 2 ** 31 - 1;
/** A run is tokens at consecutive positions of one row: the row, the first position, and how many they are. */
const RUN_INTS = 3;

const spareTokens = new SpareInts();
const spareOccurrences = new SpareInts();

/** Analyses a field's text. Rows come in order. */
export class TextFieldBuilder {
  private readonly table = new TermTable();
  /** Each token's number in the table. */
  private readonly tokens = new IntList(spareTokens.take(16));
  private readonly runs = new IntList();
  private readonly rows = new IntList();
  private readonly lengths = new IntList();
  private overlaps?: NumberFieldBuilder = undefined;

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
    const hasRoom = this.valueStart > this.lastPosition && this.valueStart + text.length < MAX_POSITION;
    const ascii = hasRoom ? analyzer.scanAscii?.(text) : undefined;
    this.valueStart += (ascii ? this.addAscii(ascii) : this.addAnalysed(text, analyzer)) + positionGap;
  }

  write(out: PageWriter, rowCount: number): StoredField[] {
    this.endRow();
    const lengths = { rows: this.rows.view(), values: this.lengths.view() };
    const terms = this.writeTerms(out, normsOf(lengths, rowCount));
    const field = { name: this.name, terms, column: writeColumn(out, lengths, rowCount) };
    return this.overlaps ? [field, this.overlaps.write(out, rowCount)] : [field];
  }

  private addAscii(ascii: AsciiTokens): number {
    const { count } = ascii;
    if (count === 0) return 0;
    this.table.addAll(ascii, this.tokens);
    this.startRun(this.valueStart, count);
    this.rowLength += count;
    return count;
  }

  private addAnalysed(text: string, analyzer: Analyzer): number {
    return analyzer.analyze(text, (term, positionInValue) => {
      this.tokens.push(this.table.add(term));
      const position = Math.min(this.valueStart + positionInValue, MAX_POSITION);
      const step = position - this.lastPosition;
      if (step === 1 && this.rowLength > 0) {
        this.runs.values[this.runs.length - 1]++;
        this.lastPosition = position;
      } else {
        this.startRun(Math.max(position, this.lastPosition), 1);
      }
      if (step > 0) this.rowLength++;
      else this.rowOverlaps++;
    });
  }

  private startRun(position: number, count: number): void {
    this.runs.push(this.row);
    this.runs.push(position);
    this.runs.push(count);
    this.lastPosition = position + count - 1;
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
    const { table, tokens } = this;
    const { order, starts, next } = planInversion(table, tokens.view());
    const occurrences = spareOccurrences.take(2 * tokens.length);
    scatter(tokens.values, this.runs.view(), next, occurrences);
    const writer = new TermsWriter(out, this.name, norms);
    const postings = new PostingsList();
    for (let ordinal = 0; ordinal < order.length; ordinal++) {
      postings.takeOccurrences(occurrences, starts[ordinal], starts[ordinal + 1]);
      writer.addFrom(table, order[ordinal], postings);
    }
    spareTokens.giveBack(tokens.values);
    spareOccurrences.giveBack(occurrences);
    return writer.finish();
  }
}

/** Puts each token's row and position side by side at its term's next place. */
function scatter(tokens: Int32Array, runs: Int32Array, next: Int32Array, occurrences: Int32Array): void {
  for (let run = 0, token = 0; run < runs.length; run += RUN_INTS) {
    const row = runs[run];
    const first = runs[run + 1];
    for (let i = 0, count = runs[run + 2]; i < count; i++) {
      const place = 2 * next[tokens[token++]]++;
      occurrences[place] = row;
      occurrences[place + 1] = first + i;
    }
  }
}
