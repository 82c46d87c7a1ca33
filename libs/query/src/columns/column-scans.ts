import type { NumberColumn, OrdinalColumn } from '#segments';

// Each scan picks from ascending candidate rows. A row is written before it is tested and counted only if it
// passes, which spares the processor a branch that it could not predict.

export function rowsWithValue({ starts }: NumberColumn | OrdinalColumn, candidates: Int32Array): Int32Array {
  if (!starts) return candidates;
  const rows = new Int32Array(candidates.length);
  let count = 0;
  for (let i = 0; i < candidates.length; i++) {
    const row = candidates[i];
    rows[count] = row;
    count += +(starts[row + 1] > starts[row]);
  }
  return rows.subarray(0, count);
}

/** Both bounds are inclusive. It does not look at residuals. */
export function rowsBetween(
  column: NumberColumn,
  candidates: Int32Array,
  min: number,
  max: number,
): Int32Array {
  const { starts, values } = column;
  if (!starts) return singlesBetween(values, candidates, min, max);
  const rows = new Int32Array(candidates.length);
  let count = 0;
  for (let i = 0; i < candidates.length; i++) {
    const row = candidates[i];
    let found = 0;
    for (let at = starts[row]; at < starts[row + 1]; at++) found |= between(values[at], min, max);
    rows[count] = row;
    count += found;
  }
  return rows.subarray(0, count);
}

/** Four rows are read before any is written, since many processors hold a read back behind a write to a place not yet known. */
function singlesBetween(values: Float64Array, candidates: Int32Array, min: number, max: number): Int32Array {
  const { length } = candidates;
  const rows = new Int32Array(length);
  let count = 0;
  let i = 0;
  for (; i + 4 <= length; i += 4) {
    const a = candidates[i];
    const b = candidates[i + 1];
    const c = candidates[i + 2];
    const d = candidates[i + 3];
    const afterA = count + between(values[a], min, max);
    const afterB = afterA + between(values[b], min, max);
    const afterC = afterB + between(values[c], min, max);
    const afterD = afterC + between(values[d], min, max);
    rows[count] = a;
    rows[afterA] = b;
    rows[afterB] = c;
    rows[afterC] = d;
    count = afterD;
  }
  for (; i < length; count += between(values[candidates[i++]], min, max)) rows[count] = candidates[i];
  return rows.subarray(0, count);
}

function between(value: number, min: number, max: number): number {
  return +(value >= min) & +(value <= max);
}

/** `marks` has a 1 for each wanted ordinal. */
export function rowsWithMarkedOrdinal(
  column: OrdinalColumn,
  candidates: Int32Array,
  marks: Uint8Array,
): Int32Array {
  const { starts, values } = column;
  const rows = new Int32Array(candidates.length);
  let count = 0;
  for (let i = 0; i < candidates.length; i++) {
    const row = candidates[i];
    let found = 0;
    if (!starts) found = marks[values[row]];
    else for (let at = starts[row]; at < starts[row + 1]; at++) found |= marks[values[at]];
    rows[count] = row;
    count += found;
  }
  return rows.subarray(0, count);
}

/** The general, slower scan: `test` gets the place of a value in the column. */
export function rowsWhere(
  { starts }: NumberColumn,
  candidates: Int32Array,
  test: (place: number) => boolean,
): Int32Array {
  return candidates.filter((row) => {
    if (!starts) return test(row);
    for (let at = starts[row]; at < starts[row + 1]; at++) if (test(at)) return true;
    return false;
  });
}
