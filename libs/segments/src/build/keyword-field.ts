import { IntList } from '../bytes/growing-list';
import { type ColumnEntries, writeColumn } from '../columns/column';
import type { StoredField } from '../footer';
import { PostingsList } from '../postings/postings-list';
import type { PageWriter } from '../storage/page-writer';
import { TermTable } from '../terms/term-table';
import { TermsWriter } from '../terms/writer';
import { planInversion } from './inversion';

/** Gathers a field's keywords. Rows come in order. */
export class KeywordFieldBuilder {
  private readonly table = new TermTable();
  /** Each value's number in the table, and its row. */
  private readonly values = new IntList();
  private readonly rows = new IntList();

  constructor(private readonly name: string) {}

  add(row: number, term: string): void {
    this.values.push(this.table.add(term));
    this.rows.push(row);
  }

  write(out: PageWriter, rowCount: number): StoredField {
    const rows = this.rows.view();
    const values = this.values.view();
    const { order, starts, next } = planInversion(this.table, values);
    const rowsByTerm = new Int32Array(rows.length);
    for (let i = 0; i < rows.length; i++) rowsByTerm[next[values[i]]++] = rows[i];
    const writer = new TermsWriter(out, this.name);
    const postings = new PostingsList();
    for (let ordinal = 0; ordinal < order.length; ordinal++) {
      postings.clear();
      for (let i = starts[ordinal], previous = -1; i < starts[ordinal + 1]; i++) {
        if (rowsByTerm[i] !== previous) postings.rows.push((previous = rowsByTerm[i]));
      }
      writer.addFrom(this.table, order[ordinal], postings);
    }
    const terms = writer.finish();
    const entries = distinctInEachRow(rows, toOrdinals(values, order));
    return { name: this.name, terms, column: writeColumn(out, entries, rowCount) };
  }
}

/** Replaces the table's numbers, in place. */
function toOrdinals(values: Int32Array, order: Int32Array): Int32Array {
  const ordinals = new Int32Array(order.length);
  for (let ordinal = 0; ordinal < order.length; ordinal++) ordinals[order[ordinal]] = ordinal;
  for (let i = 0; i < values.length; i++) values[i] = ordinals[values[i]];
  return values;
}

/** Sorts each row's ordinals and drops their repeats, in place. */
function distinctInEachRow(rows: Int32Array, ordinals: Int32Array): ColumnEntries {
  let kept = 0;
  for (let start = 0, end = 1; start < rows.length; start = end++) {
    const row = rows[start];
    while (end < rows.length && rows[end] === row) end++;
    if (end - start > 1) ordinals.subarray(start, end).sort();
    for (let i = start, previous = -1; i < end; i++) {
      if (ordinals[i] === previous) continue;
      rows[kept] = row;
      ordinals[kept++] = previous = ordinals[i];
    }
  }
  return { rows: rows.subarray(0, kept), values: ordinals.subarray(0, kept) };
}
