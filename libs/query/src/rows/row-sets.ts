// Sets of rows are ascending arrays. They are shared, so nothing here writes to its arguments, and a result may
// be one of them.

import type { SegmentView } from '#segments';
import { RowBits } from './row-bits';

export const NO_ROWS: Int32Array = new Int32Array(0);

/** A step of a merge, whose branch cannot be predicted, costs about as much as this many steps with a bit set. */
const BIT_STEPS_PER_MERGE_STEP = 16;

/** 0, 1, 2 and so on. */
export function sequence(length: number): Int32Array {
  const numbers = new Int32Array(length);
  for (let i = 0; i < length; i++) numbers[i] = i;
  return numbers;
}

/** Every row that the read sees, nested ones too. */
export function visibleRows(segment: SegmentView): Int32Array {
  return maskRows(sequence(segment.rowCount), segment.visible);
}

/** The first place at or after `from` whose row is not below `row`, or `rows.length`. Near places cost least. */
export function seekRow(rows: Int32Array, row: number, from = 0): number {
  const length = rows.length;
  let low = from;
  let high = from;
  for (let step = 1; high < length && rows[high] < row; step *= 2) {
    low = high + 1;
    high += step;
  }
  if (high > length) high = length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (rows[middle] < row) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The place of `row` in `rows`, or -1. */
export function placeOfRow(rows: Int32Array, row: number): number {
  const place = seekRow(rows, row);
  return place < rows.length && rows[place] === row ? place : -1;
}

/** The places in `rows` of those that are also in `others`. */
export function commonPlaces(rows: Int32Array, others: Int32Array): Int32Array {
  const bits = bitsIfCheaper(rows, others);
  if (bits) return bits.placesOf(rows, true);
  const places = new Int32Array(Math.min(rows.length, others.length));
  let count = 0;
  let i = 0;
  let j = 0;
  while (i < rows.length && j < others.length) {
    const row = rows[i];
    const other = others[j];
    if (row < other) i = seekRow(rows, other, i + 1);
    else if (row > other) j = seekRow(others, row, j + 1);
    else {
      places[count++] = i++;
      j++;
    }
  }
  return places.subarray(0, count);
}

export function intersectRows(a: Int32Array, b: Int32Array): Int32Array {
  if (a === b) return a;
  const [shorter, longer] = a.length < b.length ? [a, b] : [b, a];
  return rowsAt(shorter, commonPlaces(shorter, longer));
}

export function unionRows(a: Int32Array, b: Int32Array): Int32Array {
  if (a.length === 0 || a === b) return b;
  if (b.length === 0) return a;
  const rows = new Int32Array(a.length + b.length);
  let count = 0;
  let i = 0;
  let j = 0;
  while (i < a.length && j < b.length) {
    const left = a[i];
    const right = b[j];
    rows[count++] = left < right ? left : right;
    if (left <= right) i++;
    if (right <= left) j++;
  }
  while (i < a.length) rows[count++] = a[i++];
  while (j < b.length) rows[count++] = b[j++];
  return rows.subarray(0, count);
}

export function subtractRows(rows: Int32Array, unwanted: Int32Array): Int32Array {
  if (unwanted.length === 0) return rows;
  const bits = bitsIfCheaper(rows, unwanted);
  if (bits) return rowsAt(rows, bits.placesOf(rows, false));
  const dropped = commonPlaces(rows, unwanted);
  const kept = new Int32Array(rows.length - dropped.length);
  for (let i = 0, from = 0; i <= dropped.length; from = dropped[i++] + 1) {
    kept.set(rows.subarray(from, i < dropped.length ? dropped[i] : rows.length), from - i);
  }
  return kept;
}

/** Those of `rows` that are 1 in `mask`. Without a mask that is all of them, as with `SegmentView.visible`. */
export function maskRows(rows: Int32Array, mask: Uint8Array | undefined): Int32Array {
  if (!mask) return rows;
  const kept = new Int32Array(rows.length);
  let count = 0;
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    kept[count] = row;
    count += mask[row];
  }
  return kept.subarray(0, count);
}

/** `others` as bits that cover `rows` too, where both are long and dense enough for that to beat a merge. */
function bitsIfCheaper(rows: Int32Array, others: Int32Array): RowBits | undefined {
  const shorter = Math.min(rows.length, others.length);
  if (shorter === 0) return undefined;
  const rowCount = Math.max(rows[rows.length - 1], others[others.length - 1]) + 1;
  if (shorter * BIT_STEPS_PER_MERGE_STEP < rows.length + others.length + rowCount / 32) return undefined;
  const bits = new RowBits(rowCount);
  bits.add(others);
  return bits;
}

/** Writes over `places`. */
function rowsAt(rows: Int32Array, places: Int32Array): Int32Array {
  for (let i = 0; i < places.length; i++) places[i] = rows[places[i]];
  return places;
}
