import type { JsonValue } from '#json';
import type { Mapping } from '#mapping';
import type { AggregationSet } from './aggregation-set';
import type { ChildPartials, CollectContext, MergeTopHits, SegmentMatches } from './aggregator';
import { BucketBudget, DEFAULT_MAX_BUCKETS } from './limits';
import { parseSet } from './parse';
import { type Fields, renderResults } from './result';

/** What one shard found. It is plain data that survives `structuredClone`, and means nothing to others. */
export type ShardAggregations = ChildPartials;

interface RequestOptions {
  /** Epoch milliseconds for date math: the same on every shard and on the gateway. */
  now: number;
  /** The cluster setting `search.max_buckets`. */
  maxBuckets?: number;
}

export interface CollectOptions
  extends
    RequestOptions,
    Pick<CollectContext, 'search' | 'settings' | 'aliasFilter' | 'parseQuery' | 'collectTopHits'> {
  mapping: Mapping;
  /** The index's name. */
  index: string;
  /** Whether the request reads no other shard, which saves work. */
  isOnlyShard?: boolean;
}

export interface ReduceOptions extends RequestOptions {
  /** Those of the indices whose shards answered. */
  mappings: readonly Mapping[];
  typedKeys?: boolean;
  mergeTopHits: MergeTopHits;
}

/** The `aggs` of a search. The gateway and each shard parse the same JSON. */
export class Aggregations {
  private constructor(private readonly root: AggregationSet) {}

  /** Refuses whatever is wrong without regard to a mapping. */
  static parse(json: JsonValue): Aggregations {
    return new Aggregations(parseSet(json, []));
  }

  /** Whether none were asked for, so that the response has no `aggregations`. */
  get isEmpty(): boolean {
    return this.root.isEmpty;
  }

  /** Whether `collect` needs matches with scores. */
  get needsScores(): boolean {
    return this.root.needsScores;
  }

  /** Whether a shard in which nothing matches may still add to the results. */
  get readsWholeShard(): boolean {
    return this.root.readsWholeShard;
  }

  /** Aggregates the root rows that the query matched in the segments of one shard. */
  async collect(matches: readonly SegmentMatches[], options: CollectOptions): Promise<ShardAggregations> {
    const { mapping, maxBuckets = DEFAULT_MAX_BUCKETS, isOnlyShard = false, ...shard } = options;
    const { needsScores } = this;
    const slices = matches
      .filter(({ rows }) => rows.length > 0)
      .map(({ segment, rows, scores }) => ({ segment, rows, scores: needsScores ? scores : undefined }));
    const context = {
      ...shard,
      mappings: [mapping],
      budget: BucketBudget.forShard(maxBuckets),
      isSole: isOnlyShard,
      needsScores,
    };
    const [partial] = await this.root.collect({ ownerCount: 1, slices }, context);
    return partial;
  }

  /** Gives the response's `aggregations`. It leaves `partials` as they are, so it can be called again with more. */
  reduce(partials: readonly ShardAggregations[], options: ReduceOptions): Fields {
    const { maxBuckets = DEFAULT_MAX_BUCKETS, typedKeys = false, ...gateway } = options;
    const context = { ...gateway, budget: new BucketBudget(maxBuckets) };
    const children = this.root.reducer(context)(partials);
    this.root.runPipelines(
      { type: 'root', bucket: { label: '', docCount: 0, fields: {}, children } },
      context,
    );
    return renderResults(children, typedKeys);
  }
}
