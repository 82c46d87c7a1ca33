import { type Long, toLong } from '#json';
import { allocateDoubles, allocateInts } from '../bytes/allocation';
import type { NumberColumn, OrdinalColumn } from '../segment-fields';
import type { PageReader } from '../storage/page-reader';
import type { PageWriter } from '../storage/page-writer';
import { type PackedNumbers, readNumbers, readNumbersAt, writeNumbers } from './packed-numbers';
import { readRows, type StoredRows, writeRows } from './row-list';

export interface StoredColumn {
  values: PackedNumbers;
  /** Each value's row. Absent where every row has exactly one, so a rare field costs only what it holds. */
  rows?: StoredRows;
  residuals?: PackedNumbers;
}

/** Values with their rows, in order of row and then of value. */
export interface ColumnEntries {
  rows: Int32Array;
  values: ArrayLike<number>;
  residuals?: ArrayLike<number>;
}

export function writeColumn(out: PageWriter, entries: ColumnEntries, rowCount: number): StoredColumn {
  const { rows, values, residuals } = entries;
  const dense = rows.length === rowCount && rows.every((row, i) => row === i);
  return {
    values: writeNumbers(out, values),
    rows: dense ? undefined : writeRows(out, rows),
    residuals: residuals && writeNumbers(out, residuals),
  };
}

export async function readNumberColumn(
  pages: PageReader,
  stored: StoredColumn,
  rowCount: number,
): Promise<NumberColumn> {
  const { count } = stored.values;
  return {
    starts: await readStarts(pages, stored, rowCount),
    values: await readNumbers(pages, stored.values, allocateDoubles(count)),
    residuals: stored.residuals && (await readNumbers(pages, stored.residuals, new Int16Array(count))),
  };
}

export async function readOrdinalColumn(
  pages: PageReader,
  stored: StoredColumn,
  rowCount: number,
): Promise<OrdinalColumn> {
  return {
    starts: await readStarts(pages, stored, rowCount),
    values: await readNumbers(pages, stored.values, new Int32Array(stored.values.count)),
  };
}

export async function readEntries(pages: PageReader, { rows, values }: StoredColumn): Promise<ColumnEntries> {
  return {
    rows: rows ? await readRows(pages, rows, values.count) : rowsUpTo(values.count),
    values: await readNumbers(pages, values, new Float64Array(values.count)),
  };
}

export function rowsUpTo(count: number): Int32Array {
  const rows = allocateInts(count);
  for (let row = 0; row < count; row++) rows[row] = row;
  return rows;
}

/** Some rows' exact values in a column where every row has one, without reading the rest. */
export async function readLongsAt(
  pages: PageReader,
  stored: StoredColumn,
  rows: ArrayLike<number>,
): Promise<Long[]> {
  const rounded = await readNumbersAt(pages, stored.values, rows);
  if (!stored.residuals) return rounded;
  const residuals = await readNumbersAt(pages, stored.residuals, rows);
  return rounded.map((value, i) => toLong(BigInt(value) + BigInt(residuals[i])));
}

export function columnBytes({
  starts,
  values,
  residuals,
}: NumberColumn | (OrdinalColumn & { residuals?: never })): number {
  return (starts?.byteLength ?? 0) + values.byteLength + (residuals?.byteLength ?? 0);
}

/** Where each row's values begin. `undefined` if each has exactly one. */
export async function readStarts(
  pages: PageReader,
  stored: StoredColumn,
  rowCount: number,
): Promise<Uint32Array | undefined> {
  if (!stored.rows) return undefined;
  const rows = await readRows(pages, stored.rows, stored.values.count);
  const starts = new Uint32Array(rowCount + 1);
  for (let i = 0; i < rows.length; i++) starts[rows[i] + 1]++;
  for (let row = 0; row < rowCount; row++) starts[row + 1] += starts[row];
  return starts;
}
