import { IntList } from '../bytes/growing-list';
import { type ColumnEntries, writeColumn } from '../columns/column';
import type { StoredField } from '../footer';
import { PostingsList } from '../postings/postings-list';
import type { PageWriter } from '../storage/page-writer';
import { TermsWriter } from '../terms/writer';
import { grouped, TermTable } from './term-table';

/** Gathers a field's keywords. Rows come in order. */
export class KeywordFieldBuilder {
  private readonly table = new TermTable();
  private readonly rows = new IntList();

  constructor(private readonly name: string) {}

  add(row: number, term: string): void {
    this.table.add(term);
    this.rows.push(row);
  }

  write(out: PageWriter, rowCount: number): StoredField {
    const { keys, starts, ordinals, places } = this.table.invert();
    const rows = this.rows.view();
    const rowsByTerm = grouped(rows, places);
    const writer = new TermsWriter(out, this.name);
    const postings = new PostingsList();
    for (let ordinal = 0; ordinal < keys.length; ordinal++) {
      postings.clear();
      for (let i = starts[ordinal], previous = -1; i < starts[ordinal + 1]; i++) {
        if (rowsByTerm[i] !== previous) postings.rows.push((previous = rowsByTerm[i]));
      }
      writer.add(keys[ordinal], postings);
    }
    const terms = writer.finish();
    return { name: this.name, terms, column: writeColumn(out, distinctInEachRow(rows, ordinals), rowCount) };
  }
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
