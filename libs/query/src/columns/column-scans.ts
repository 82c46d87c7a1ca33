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
  const rows = new Int32Array(candidates.length);
  let count = 0;
  if (!starts) {
    for (let i = 0; i < candidates.length; i++) {
      const row = candidates[i];
      const value = values[row];
      rows[count] = row;
      count += +(value >= min) & +(value <= max);
    }
    return rows.subarray(0, count);
  }
  for (let i = 0; i < candidates.length; i++) {
    const row = candidates[i];
    let found = 0;
    for (let at = starts[row]; at < starts[row + 1]; at++)
      found |= +(values[at] >= min) & +(values[at] <= max);
    rows[count] = row;
    count += found;
  }
  return rows.subarray(0, count);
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
