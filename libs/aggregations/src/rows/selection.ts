import { maskRows, sequence } from '#query';
import type { SegmentView } from '#segments';
import { checkEntryCount } from '../limits';

/**
 * Entries of one segment, as parallel arrays. An entry is a row in a bucket of the parent aggregation, its owner.
 * A row may have several owners, and each owner's rows ascend. The arrays are shared: never write to them.
 */
export interface Slice {
  readonly segment: SegmentView;
  readonly rows: Int32Array;
  /** May be absent if every owner is 0. */
  readonly owners?: Int32Array;
  /** Only where some aggregation needs them. */
  readonly scores?: Float32Array;
}

/** What an aggregation works on: the rows of all its parent's buckets at once. */
export interface Selection {
  readonly ownerCount: number;
  readonly slices: readonly Slice[];
  /** The nested field that the rows are objects of. Absent for root rows. */
  readonly nestedPath?: string;
}

/** The entries at these positions. */
export function pick(slice: Slice, positions: Int32Array): Slice {
  const { segment, rows, owners, scores } = slice;
  return {
    segment,
    rows: gather(rows, positions),
    owners: owners && gather(owners, positions),
    scores: scores && gatherScores(scores, positions),
  };
}

export function gather(values: Int32Array, positions: Int32Array): Int32Array {
  const gathered = new Int32Array(positions.length);
  for (let i = 0; i < positions.length; i++) gathered[i] = values[positions[i]];
  return gathered;
}

function gatherScores(scores: Float32Array, positions: Int32Array): Float32Array {
  const gathered = new Float32Array(positions.length);
  for (let i = 0; i < positions.length; i++) gathered[i] = scores[positions[i]];
  return gathered;
}

export function concatenate(parts: readonly Int32Array[]): Int32Array {
  if (parts.length === 1) return parts[0];
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  checkEntryCount(length);
  const whole = new Int32Array(length);
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}

/** The positions of the entries whose row is marked with 1. */
export function positionsIn(slice: Slice, marked: Uint8Array): Int32Array {
  const { rows } = slice;
  const positions = new Int32Array(rows.length);
  let count = 0;
  for (let i = 0; i < rows.length; i++) {
    positions[count] = i;
    count += marked[rows[i]];
  }
  return positions.slice(0, count);
}

/** The rows of a slice, ascending and without repeats. */
export function distinctRows({ segment, rows, owners }: Slice): Int32Array {
  return owners ? maskRows(sequence(segment.rowCount), markRows(segment, rows)) : rows;
}

/** For each row of the segment, 1 if it is among these. */
export function markRows(segment: SegmentView, rows: Int32Array): Uint8Array {
  const marked = new Uint8Array(segment.rowCount);
  for (let i = 0; i < rows.length; i++) marked[rows[i]] = 1;
  return marked;
}

/** Changes each slice, one after the other. */
export async function mapSlices<T>(
  { slices }: Selection,
  change: (slice: Slice) => Promise<T>,
): Promise<T[]> {
  const changed: T[] = [];
  for (const slice of slices) changed.push(await change(slice));
  return changed;
}

/** How many entries each owner has. */
export function countEntries(slices: readonly Slice[], ownerCount: number): Float64Array {
  const counts = new Float64Array(ownerCount);
  for (const { rows, owners } of slices) {
    if (!owners) counts[0] += rows.length;
    else for (let i = 0; i < owners.length; i++) counts[owners[i]]++;
  }
  return counts;
}
