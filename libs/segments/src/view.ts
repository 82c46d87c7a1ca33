import type { DocumentEvent, Micros } from '#events';
import type { SegmentFields } from './segment-fields';

/** What BM25 needs of a field, over exactly the visible rows. */
export interface FieldStatistics {
  /** Rows with at least one term. */
  rowCount: number;
  /** The sum of all the terms' frequencies. */
  tokenCount: number;
}

/**
 * A segment as one read sees it. Rows are in the order of `_seq_no`. A version is a run of adjacent rows: its
 * nested objects, each before its parent, and then its root.
 *
 * Beside the mapped fields there are these:
 * - numbers on every row: `_seq_no`, `_version`, `_recorded_at` (microseconds)
 * - a number on superseded rows: `_superseded_at` (microseconds)
 * - keywords on root rows: `_id`, `_op`, and where there is one `_routing`, `_actor`, `_reason`
 * - a keyword on nested rows: `_nested_path`
 */
export interface SegmentView extends SegmentFields {
  /** For each row, 1 if this read sees it, nested rows included. Absent if it sees them all. */
  readonly visible?: Uint8Array;
  /** The places among some ascending rows outside which none is visible. As of a time, that is most of a history. */
  visibleSpan(rows: Int32Array): { from: number; to: number };
  /** The visible root rows, ascending: what `match_all` finds. */
  roots(): Promise<Int32Array>;
  statistics(field: string): Promise<FieldStatistics>;
  /** For each row of a text field, Lucene's one-byte code of its length: see `decodeNorm`. */
  norms(field: string): Promise<Uint8Array | undefined>;
  /** One row's `_seq_no`, for which the whole column need not be read. */
  seqNoAt(row: number): Promise<number>;
  /** The version whose root is `row`. */
  event(row: number): Promise<DocumentEvent>;
  /** When that version stopped being current, if it had by the view's time. */
  supersededAt(row: number): Promise<Micros | undefined>;
}

/** A root row. */
export interface Hit {
  segment: SegmentView;
  row: number;
}

/** A shard at one moment. It does not change while it is read. */
export interface ShardView {
  /** It holds every event stamped at or before this, and a view as of this time is the same for ever. */
  readonly time: Micros;
  /** In no set order, and their ranges of `_seq_no` may overlap. */
  readonly segments: readonly SegmentView[];
  /** The same moment, with every version so far and the deletes visible. */
  history(): Promise<ShardView>;
  /** The visible version with this `_seq_no`. */
  locate(seqNo: number): Promise<Hit | undefined>;
}
