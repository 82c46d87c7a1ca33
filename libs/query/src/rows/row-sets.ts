// Sets of rows are ascending arrays. They are shared, so nothing here writes to its arguments, and a result may
// be one of them.

export const NO_ROWS: Int32Array = new Int32Array(0);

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
  const rows = commonPlaces(a, b);
  for (let i = 0; i < rows.length; i++) rows[i] = a[rows[i]];
  return rows;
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
  const kept = new Int32Array(rows.length);
  let count = 0;
  let j = 0;
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    if (j < unwanted.length && unwanted[j] < row) j = seekRow(unwanted, row, j + 1);
    if (j === unwanted.length || unwanted[j] !== row) kept[count++] = row;
  }
  return kept.subarray(0, count);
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
