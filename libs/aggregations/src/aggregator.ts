import type { Settings } from '#events';
import type { JsonObject, JsonValue } from '#json';
import type { Mapping } from '#mapping';
import type { DslObject, Matches, Query, ShardSearch } from '#query';
import type { SegmentView } from '#segments';
import type { BucketBudget } from './limits';
import type { Bucket, Result, Results } from './result';
import type { Selection } from './rows/selection';

export interface SegmentMatches extends Matches {
  readonly segment: SegmentView;
}

/**
 * The shard's half of `top_hits`. For each bucket, whose rows are objects of `nestedPath` if there is one, it gives
 * the best hits as plain data. `options` is the aggregation's body, which it checks even if there is no bucket.
 */
export type CollectTopHits = (
  options: JsonObject,
  buckets: SegmentMatches[][],
  nestedPath: string | undefined,
) => Promise<unknown[]>;

/** The gateway's half: merges any number of a bucket's partial hits, none too, into `{total, max_score, hits}`. */
export type MergeTopHits = (options: JsonObject, partials: unknown[]) => unknown;

/** What the fields of a request mean. */
export interface FieldContext {
  /** That of each index whose results are at hand. */
  readonly mappings: readonly Mapping[];
  /** Epoch milliseconds, for date math. */
  readonly now: number;
  /** On a shard: the name of its index, which is the value of `_index`. */
  readonly index?: string;
}

export interface CollectContext extends FieldContext {
  readonly search: ShardSearch;
  readonly settings: Settings;
  readonly budget: BucketBudget;
  /** Whether each partial result will be reduced alone, so that it need hold nothing for merging. */
  readonly isSole: boolean;
  readonly needsScores: boolean;
  /** What a `global` aggregation is still confined to. */
  readonly aliasFilter?: Query;
  readonly parseQuery: (json: JsonValue, nestedPath: string | undefined) => Query;
  readonly collectTopHits: CollectTopHits;
}

export interface ReduceContext extends FieldContext {
  readonly budget: BucketBudget;
  readonly mergeTopHits?: MergeTopHits;
}

/** The partial results of one bucket's sub-aggregations, in the order of the request. */
export type ChildPartials = unknown[];

export type ReduceChildren = (partials: readonly ChildPartials[]) => Results;

/** The aggregations inside another. */
export interface SubAggregations {
  readonly isEmpty: boolean;
  collect(selection: Selection, context: CollectContext): Promise<ChildPartials[]>;
  reducer(context: ReduceContext): ReduceChildren;
  /** Only the aggregations on this path of names. Their partial results keep their places. */
  along(names: readonly string[]): SubAggregations;
}

/** Histograms are the aggregations whose buckets form a series, which some pipelines need. */
export type Shape = 'metric' | 'single-bucket' | 'multi-bucket' | 'histogram' | 'histogram with gaps';

/** One aggregation of a request. `Partial` is what a shard gives for one bucket of the parent, as plain data. */
export interface Aggregator<Partial, Reduced = Partial> {
  readonly shape: Shape;
  readonly needsScores?: boolean;
  /** Whether it reads rows that the query did not match. */
  readonly readsWholeShard?: boolean;
  /** Gives one partial result for each owner. */
  collect(selection: Selection, context: CollectContext, children: SubAggregations): Promise<Partial[]>;
  /** The function merges one bucket's partial results. Of none, it makes the empty result. */
  reducer(context: ReduceContext, children: SubAggregations): (partials: Reduced[]) => Result;
}

/** An aggregator whose partial results only it can read. */
export type AnyAggregator = Aggregator<unknown, never>;

/** An aggregation of the results of others. It runs on the gateway, on the buckets of its parent. */
export interface Pipeline {
  /** The paths that it reads, each as a list of steps. */
  readonly paths: readonly (readonly string[])[];
  /** What its parent must be. Undefined if it may stand anywhere, since it reads the buckets of a sibling. */
  readonly parent?: 'multi-bucket' | 'histogram without gaps';
  /** Adds its results to the buckets, and gives those that are to stay. */
  apply(buckets: Bucket[], context: PipelineContext): Bucket[];
}

export interface PipelineContext {
  readonly budget: BucketBudget;
  /** Gives a bucket this pipeline's result. */
  readonly add: (bucket: Bucket, result: Result) => void;
  /** Makes the empty bucket that would follow one in a histogram. */
  readonly bucketAfter?: (bucket: Bucket) => Bucket;
}

/** Reads the body of an aggregation. `ancestors` are the types of those around it, outermost first. */
export type Parser = (options: DslObject, ancestors: readonly string[]) => AnyAggregator | Pipeline;
