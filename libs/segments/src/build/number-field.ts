import type { Long } from '#json';
import { DoubleList, IntList } from '../bytes/growing-list';
import { type ColumnEntries, writeColumn } from '../columns/column';
import type { StoredField } from '../footer';
import type { PageWriter } from '../storage/page-writer';

/** Gathers a field's numbers. Rows come in order. */
export class NumberFieldBuilder {
  private readonly rows = new IntList();
  private readonly values = new DoubleList();
  /** From the first value that a double cannot hold. */
  private residuals?: IntList;

  constructor(private readonly name: string) {}

  add(row: number, value: Long): void {
    const rounded = Number(value);
    const residual = typeof value === 'bigint' ? Number(value - BigInt(rounded)) : 0;
    if (typeof value === 'bigint' && !this.residuals) {
      this.residuals = new IntList(this.values.length + 1);
      this.residuals.length = this.values.length;
    }
    this.rows.push(row);
    this.values.push(rounded);
    this.residuals?.push(residual);
  }

  write(out: PageWriter, rowCount: number): StoredField {
    return { name: this.name, column: writeColumn(out, this.entries(), rowCount) };
  }

  private entries(): ColumnEntries {
    const rows = this.rows.view();
    for (let start = 0, end = 1; start < rows.length; start = end++) {
      while (end < rows.length && rows[end] === rows[start]) end++;
      if (end - start > 1) this.sortRow(start, end);
    }
    return { rows, values: this.values.view(), residuals: this.residuals?.view() };
  }

  private sortRow(start: number, end: number): void {
    const values = this.values.values.subarray(start, end);
    const residuals = this.residuals?.values.subarray(start, end);
    if (!residuals) return void values.sort();
    const pairs = Array.from(values, (value, i) => ({ value, residual: residuals[i] }));
    pairs.sort((a, b) => a.value - b.value || a.residual - b.residual);
    values.set(pairs.map((pair) => pair.value));
    residuals.set(pairs.map((pair) => pair.residual));
  }
}
