import { checkEntryCount } from '../limits';
import { pick, type Slice } from './selection';

/** Stands in `at` for a row that has no value. */
export const NO_VALUE = -1;

/** A slice with one entry for each value of each row. The entries of one row are adjacent. */
export interface Expansion {
  readonly slice: Slice;
  /** Where each entry's value is in the column. */
  readonly at: Int32Array;
  /** Which entry of the original slice each came from. Absent if they are the same entries. */
  readonly origins?: Int32Array;
}

/** How a column's values are divided among rows. Undefined for a field that the segment does not have. */
type Layout = { readonly starts?: Uint32Array } | undefined;

/** Rows without a value are dropped, or with `keepEmpty` get one entry of `NO_VALUE`. */
export function expand(slice: Slice, column: Layout, keepEmpty: boolean): Expansion {
  const { rows } = slice;
  if (!column) {
    if (keepEmpty) return { slice, at: new Int32Array(rows.length).fill(NO_VALUE) };
    const none = new Int32Array(0);
    return { slice: pick(slice, none), at: none, origins: none };
  }
  if (!column.starts) return { slice, at: rows };
  const at = soleValues(rows, column.starts);
  return at ? { slice, at } : expandUneven(slice, column.starts, keepEmpty);
}

/** Where each row's value is, if each has exactly one. */
function soleValues(rows: Int32Array, starts: Uint32Array): Int32Array | undefined {
  const at = new Int32Array(rows.length);
  for (let i = 0; i < rows.length; i++) {
    const start = starts[rows[i]];
    if (starts[rows[i] + 1] !== start + 1) return undefined;
    at[i] = start;
  }
  return at;
}

function expandUneven(slice: Slice, starts: Uint32Array, keepEmpty: boolean): Expansion {
  const { rows } = slice;
  const least = keepEmpty ? 1 : 0;
  let total = 0;
  for (let i = 0; i < rows.length; i++) total += Math.max(least, starts[rows[i] + 1] - starts[rows[i]]);
  checkEntryCount(total);

  const at = new Int32Array(total);
  const origins = new Int32Array(total);
  let count = 0;
  for (let i = 0; i < rows.length; i++) {
    const start = starts[rows[i]];
    const end = starts[rows[i] + 1];
    for (let value = start; value < end; value++) {
      origins[count] = i;
      at[count++] = value;
    }
    if (start === end && keepEmpty) {
      origins[count] = i;
      at[count++] = NO_VALUE;
    }
  }
  return { slice: pick(slice, origins), at, origins };
}
