import { sequence } from '#query';
import { checkEntryCount } from '../limits';
import { type KeyedSlice, type KeyTable, tableOf } from '../rows/key-table';
import { pick, type Slice } from '../rows/selection';

/** From one bound up to, and not including, another. Either may be infinite. */
export interface Bounds {
  readonly from: number;
  readonly to: number;
}

/** The value of entry `i` is `values[at[i]]`. The entries of one row and owner are adjacent. */
interface Values {
  readonly slice: Slice;
  readonly at: Int32Array;
  readonly values: Float64Array | Int32Array;
}

/** Gives each entry the number of each range that holds one of its values. Ranges may overlap. */
export function rangeKeys(parts: readonly Values[], ranges: readonly Bounds[]): KeyTable {
  const edges = Float64Array.from(
    new Set([-Infinity, ...ranges.flatMap(({ from, to }) => [from, to])]),
  ).sort();
  const covering = Array.from(edges, (): number[] => []);
  let total = 0;
  for (const [id, { from, to }] of ranges.entries()) {
    for (let interval = intervalOf(edges, from); edges[interval] < to; interval++, total++)
      covering[interval].push(id);
    checkEntryCount(total);
  }
  const numbered = parts.map((part) => assignRanges(part, edges, covering, ranges.length));
  return tableOf(sequence(ranges.length), numbered);
}

/** The place of the last edge that is not above the value. */
function intervalOf(edges: Float64Array, value: number): number {
  let low = 0;
  for (let length = edges.length; length > 1; length -= length >>> 1) {
    const half = length >>> 1;
    // Arithmetic in place of a branch, which the processor would guess wrongly half the time.
    low += half * Number(edges[low + half] <= value);
  }
  return low;
}

function assignRanges(
  { slice, at, values }: Values,
  edges: Float64Array,
  covering: number[][],
  rangeCount: number,
): KeyedSlice {
  const { rows, owners } = slice;
  const intervals = new Int32Array(at.length);
  let total = 0;
  for (let i = 0; i < at.length; i++) {
    intervals[i] = intervalOf(edges, values[at[i]]);
    total += covering[intervals[i]].length;
  }
  checkEntryCount(total);

  const positions = new Int32Array(total);
  const ids = new Int32Array(total);
  const lastDocuments = new Int32Array(rangeCount).fill(-1);
  let count = 0;
  for (let i = 0, document = 0; i < at.length; i++) {
    if (rows[i] !== rows[document] || (owners && owners[i] !== owners[document])) document = i;
    const covers = covering[intervals[i]];
    for (let cover = 0; cover < covers.length; cover++) {
      if (lastDocuments[covers[cover]] === document) continue;
      lastDocuments[covers[cover]] = document;
      positions[count] = i;
      ids[count++] = covers[cover];
    }
  }
  return { slice: pick(slice, positions.subarray(0, count)), ids: ids.subarray(0, count) };
}
