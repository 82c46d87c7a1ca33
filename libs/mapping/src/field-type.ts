import type { Analyzer } from '#analysis';
import type { Micros } from '#events';
import type { JsonObject, JsonValue, Long } from '#json';

/** A value as a segment holds it: a term for text and keyword storage, else a number. */
export type StoredValue = string | Long;

/** Types whose values behave alike. `integer` is byte to unsigned_long, `decimal` half_float to scaled_float. */
export type FieldFamily = 'text' | 'keyword' | 'integer' | 'decimal' | 'date' | 'boolean' | 'ip' | 'binary';

/** The stored values that a term or range query asks for. */
export type Sought =
  | { kind: 'nothing' }
  | { kind: 'term'; term: string }
  /** In the order of UTF-8 bytes. An absent end is open. */
  | { kind: 'terms'; from?: string; to?: string; includeFrom: boolean; includeTo: boolean }
  /** Both ends are included. An open end is infinite. */
  | { kind: 'numbers'; min: Long; max: Long };

/** An end that is null or absent is open. */
export interface RangeBounds {
  from?: JsonValue;
  to?: JsonValue;
  includeFrom: boolean;
  includeTo: boolean;
}

export interface FormatOptions {
  /** A date pattern, or a decimal pattern such as `#.00`. */
  format?: string;
  timeZone?: string;
  /** For dates: the numbers shown and read are milliseconds, as bucket keys are, whatever unit the field stores. */
  inMilliseconds?: boolean;
}

export interface SearchOptions extends FormatOptions {
  /** What `now` means in date math. */
  now: Micros;
}

/** Turns stored values into what users see, and back. */
export interface ValueFormat {
  /** Whether `show` gives a number as it is, so that a bucket needs no `key_as_string`. */
  readonly isRaw: boolean;
  /** As in `docvalue_fields`: a string for a date, an ip or a decimal pattern, and true or false for a boolean. */
  show(stored: StoredValue): JsonValue;
  /** For `search_after`, `missing`, `after` and the bounds of buckets. Dates may be date math. */
  read(value: JsonValue, options: { now: Micros; roundUp?: boolean }): StoredValue;
}

export type Similarity = { type: 'BM25'; k1: number; b: number } | { type: 'boolean' };

/** What only text and keyword fields have. */
export interface TextSearch {
  /** For a keyword field, these give the normalised value as one token. */
  readonly searchAnalyzer: Analyzer;
  readonly searchQuoteAnalyzer: Analyzer;
  /** Whether scores depend on the field's length. */
  readonly norms: boolean;
  /** With `docs` each frequency counts as 1. Phrases need `positions` or `offsets`. */
  readonly indexOptions: 'docs' | 'freqs' | 'positions' | 'offsets';
  readonly similarity: Similarity;
  /** Whether the mapping asks for term vectors with offsets, as the `fvh` highlighter demands. */
  readonly hasOffsetVectors: boolean;
}

/** A mapped or built-in field, as queries, sorts and aggregations see it. */
export interface FieldType {
  /** Its name in segments: for an alias, that of the target. */
  readonly name: string;
  /** As in the mapping, such as `half_float`. For a built-in field it is the field's name, or its kind of value. */
  readonly type: string;
  readonly family: FieldFamily;
  readonly storage: 'text' | 'keyword' | 'number';
  /** The innermost nested field whose rows hold the values. */
  readonly nestedPath?: string;
  /** For dates: how many stored units make a millisecond. 1, or 1000 (`_recorded_at`), or 1e6 (date_nanos). */
  readonly unitsPerMillisecond: number;
  /** Of a constant_keyword: the value that every document has, also one written before the field was mapped. */
  readonly constant?: string;
  readonly text?: TextSearch;
  /** The parameters `index`, `doc_values` (for text, `fielddata`), `store`, `boost` and `meta`. */
  readonly indexed: boolean;
  readonly aggregatable: boolean;
  readonly stored: boolean;
  readonly boost: number;
  readonly meta?: JsonObject;
  /** Whether it is indexed, or has a column that queries can scan. */
  readonly searchable: boolean;

  /** Throws `illegal_argument_exception`, saying how to mend the mapping, unless `searchable`. */
  requireSearchable(): void;
  /** The same for sorts, aggregations and `docvalue_fields`, unless `aggregatable`. */
  requireAggregatable(): void;
  /** What a term query seeks: a range for a date or a CIDR block. Throws if the type cannot read the value. */
  term(value: JsonValue, options: SearchOptions): Sought;
  range(bounds: RangeBounds, options: SearchOptions): Sought;
  /** Throws `illegal_argument_exception` for a format or time zone that the type has no use for. */
  format(options?: FormatOptions): ValueFormat;
  /** For the `sort` values of hits and `search_after`, in which dates and booleans are their stored numbers. */
  sortFormat(): ValueFormat;
}
