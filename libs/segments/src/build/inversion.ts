import type { TermTable } from '../terms/term-table';
import { sortTerms } from './sort-terms';

/** Where a field's occurrences of terms go when they are grouped by term, in the dictionary's order. */
export interface Inversion {
  /** The table's number for each ordinal. */
  order: Int32Array;
  /** The occurrences of ordinal `n` take the places from `starts[n]` up to `starts[n + 1]`. */
  starts: Int32Array;
  /** By the table's number, the place of the term's first occurrence. The caller counts it up. */
  next: Int32Array;
}

/** The first half of a counting sort. `occurrences` are the table's numbers. */
export function planInversion(table: TermTable, occurrences: Int32Array): Inversion {
  const order = sortTerms(table);
  const next = new Int32Array(order.length);
  for (let i = 0; i < occurrences.length; i++) next[occurrences[i]]++;
  const starts = new Int32Array(order.length + 1);
  for (let ordinal = 0; ordinal < order.length; ordinal++) {
    starts[ordinal + 1] = starts[ordinal] + next[order[ordinal]];
    next[order[ordinal]] = starts[ordinal];
  }
  return { order, starts, next };
}
