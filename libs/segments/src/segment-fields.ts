/**
 * The values of row `r` are `values[starts[r]]` up to `values[starts[r + 1]]`, ascending. Where every row has
 * exactly one there is no `starts`, and it is `values[r]`. Columns are shared: never write to one.
 */
export interface NumberColumn {
  readonly starts?: Uint32Array;
  readonly values: Float64Array;
  /** Only where some integer is beyond 2^53: the exact value `i` is `BigInt(values[i]) + BigInt(residuals[i])`. */
  readonly residuals?: Int16Array;
}

/** Laid out as a `NumberColumn`. The values are ordinals in the field's dictionary, with no repeats in a row. */
export interface OrdinalColumn {
  readonly starts?: Uint32Array;
  readonly values: Int32Array;
}

/** The rows that hold a term, ascending, whether or not they are visible. Never write to these arrays. */
export interface Postings {
  readonly rows: Int32Array;
  /** Absent for keyword storage, where each is 1. */
  readonly frequencies?: Int32Array;
  /** Where asked for: each row's `frequencies[i]` ascending positions, one row after the other. */
  readonly positions?: Int32Array;
}

/** A field's terms in the order of their UTF-8 bytes. A term's ordinal is its place in that order. */
export interface TermDictionary {
  readonly size: number;
  /** The term's ordinal, or -1. */
  find(term: string): Promise<number>;
  /** The ordinal of the first term that is not below this one, or `size`. */
  ceiling(term: string): Promise<number>;
  term(ordinal: number): Promise<string>;
  /** The terms from one ordinal up to, and not including, another. Ask for a few thousand at a time. */
  terms(from: number, to: number): Promise<string[]>;
  postings(ordinal: number, withPositions?: boolean): Promise<Postings>;
}

/** What can be read of a segment's fields. Each method gives `undefined` if no row has the field. */
export interface SegmentFields {
  readonly rowCount: number;
  fieldNames(): string[];
  /** For text and keyword storage. */
  terms(field: string): Promise<TermDictionary | undefined>;
  /** For keyword storage. */
  ordinals(field: string): Promise<OrdinalColumn | undefined>;
  /** For number storage. For text storage it is the exact length in positions of each row that has the field. */
  numbers(field: string): Promise<NumberColumn | undefined>;
  /** Bounds of `numbers(field)`, rounded to doubles, without reading it. */
  range(field: string): { min: number; max: number } | undefined;
}
