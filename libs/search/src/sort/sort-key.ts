import type { SegmentMatches } from '#aggregations';
import type { JsonValue } from '#json';
import type { SortValue } from './candidate';

/** A point on the scale of a `SegmentKey`. Points are ordered by `value`, and then by `residual`. */
export interface Point {
  value: number;
  residual: number;
}

/**
 * What one clause sorts the matches of one segment by, as numbers. A match is known by its place among the matches.
 * Its number is `values[rows[place]]`, or `values[place]` if there are no `rows`: so a column serves uncopied.
 */
export interface SegmentKey {
  readonly values: Float64Array | Float32Array | Int32Array;
  /** Beside `values`, where they are rounded. */
  readonly residuals: Int16Array | undefined;
  readonly rows: Int32Array | undefined;
  valueAt(place: number): SortValue | Promise<SortValue>;
  pointOf(value: SortValue): Point | Promise<Point>;
}

/** Values of different kinds cannot be sorted together. */
export type SortKind = 'number' | 'unsigned_long' | 'term';

/** A clause of a sort, bound to the mapping of one index. */
export interface SortKey {
  readonly kind: SortKind;
  forSegment(matches: SegmentMatches): SegmentKey | Promise<SegmentKey>;
  /** Reads an item of `search_after`. */
  read(json: JsonValue): SortValue;
  /** Gives an item of a hit's `sort`. */
  show(value: SortValue): JsonValue;
}

export function indexOfPlace({ rows }: { rows?: Int32Array }, place: number): number {
  return rows ? rows[place] : place;
}
