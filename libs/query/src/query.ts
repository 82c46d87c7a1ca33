import type { FieldStatistics, SegmentView, ShardView } from '#segments';
import type { Checkpoint } from './checkpoint';
import type { SoughtText } from './sought-text';

/** One search of one shard. */
export interface ShardSearch {
  view: ShardView;
  checkpoint: Checkpoint;
  statistics?: SharedStatistics;
  /** Hears of a query that is about to be run over every version, and may refuse it by throwing. */
  admitPast?: (query: Query) => void;
}

/** The least and greatest value of each numeric field among some rows, as a segment's footer has them. */
export type NumberBounds = Pick<SegmentView, 'range'>;

/**
 * Lets all shards score by the same counts, as `dfs_query_then_fetch` does. `Query.weight` passes each count of
 * its shard through here, perhaps more than once, and scores with what it gets back.
 */
export interface SharedStatistics {
  field(field: string, local: FieldStatistics): FieldStatistics;
  term(field: string, term: string, localRowCount: number): number;
}

/** Ascending visible rows and, where asked for, the score of each. The arrays may be shared: never write to them. */
export interface Matches {
  readonly rows: Int32Array;
  readonly scores?: Float32Array;
}

export interface MatchOptions {
  scores: boolean;
  /** The ascending visible rows to choose from, which may be nested rows. By default it is the visible roots. */
  within?: Int32Array;
}

/** How a score came about, in the shape of OpenSearch's `_explanation`. */
export interface Explanation {
  value: number;
  description: string;
  details: Explanation[];
}

/** A query bound to the statistics of one shard. It keeps what it has read, so make one for each search. */
export interface Weight {
  /** `segment` is one of those in the view. */
  matches(segment: SegmentView, options: MatchOptions): Promise<Matches>;
  /** A guess at the rows that `matches` would visit. A conjunction starts with its cheapest clause. */
  cost(segment: SegmentView): Promise<number>;
  /** Gives `undefined` if the row, which must be visible, does not match. */
  explain(segment: SegmentView, row: number): Promise<Explanation | undefined>;
  /** Present if the matches are the union of these terms', and each score is the sum of theirs. See `shortlist`. */
  readonly summedTerms?: TermWeight[];
}

export type SegmentRows = Map<SegmentView, Int32Array>;

/** The weight of one term, with the bounds that let a search pass over rows. */
export interface TermWeight extends Weight {
  /** The visible rows of the shard that hold the term. */
  rowCount(): Promise<number>;
  /** No row scores more. */
  ceiling(): Promise<number>;
  /** For each segment, visible rows among which are the shard's `count` best, with ties to the lower `_seq_no`. */
  strongest(count: number): Promise<SegmentRows>;
}

/** How a query describes those inside it. By default they describe themselves. */
export type ShowQuery = (inner: Query) => string;

/** Describes what to find in one index. It holds nothing of any shard, and can be used again. */
export interface Query {
  /** The queries directly inside this one. */
  readonly children?: readonly Query[];
  /** `boost`, by default 1, multiplies the scores. */
  weight(search: ShardSearch, boost?: number): Promise<Weight>;
  /** True if these bounds alone show that no row matches. */
  rulesOut?(segment: NumberBounds): boolean;
  /** In the manner of Lucene's query syntax, such as `+title:fox #year:[2020 TO 2024]`. */
  describe(show?: ShowQuery): string;
  /** Where a query stands for terms that only a shard knows, as a fuzzy one does: the query of those terms. */
  expand?(search: ShardSearch): Promise<Query>;
  /** What a highlighter should mark. Where this is absent, it is what the children seek. */
  sought?(): SoughtText[];
}
