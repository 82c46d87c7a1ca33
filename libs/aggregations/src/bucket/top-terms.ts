import { type DslObject, sequence, visibleRows } from '#query';
import type { CollectContext, ReduceContext, SubAggregations } from '../aggregator';
import { readChoice, readInteger } from '../options';
import type { Bucket, BucketKey, Result } from '../result';
import { compareTuples, identityOf, type Key } from '../rows/key';
import type { Selection } from '../rows/selection';
import { type KeyReader, Tuples } from '../rows/tuples';
import { sumOf } from '../sum';
import { BucketOrder, type Comparator, firstInOrder, metricReader } from './bucket-order';
import {
  collectChildren,
  collectChosenBuckets,
  mergeBuckets,
  type MergedBucket,
  type PartialBucket,
} from './bucket-partials';

export interface TopTermsPartial {
  readonly buckets: PartialBucket<Key[]>[];
  readonly otherDocCount: number;
  /** The most documents that a key which the shard left out may have there, or `UNKNOWN_ERROR`. */
  readonly error: number;
}

export interface KeyRules {
  /** For each part of a key, turns what a shard gave into what the others give for the same value. */
  readonly adopters: readonly ((key: Key) => Key)[];
  readonly describe: (key: Key[]) => BucketKey;
}

const UNKNOWN_ERROR = -1;
const DEFAULT_SIZE = 10;

/** What `terms` and `multi_terms` share: each shard offers its best keys, and the gateway keeps the best of those. */
export class TopTerms {
  private readonly order: BucketOrder;
  private readonly size: number;
  private readonly shardSize: number;
  private readonly minDocCount: number;
  private readonly shardMinDocCount: number;
  private readonly showsErrors: boolean;

  constructor(options: DslObject) {
    this.order = BucketOrder.read(options) ?? BucketOrder.BY_COUNT;
    this.size = readInteger(options, 'size', 1) ?? DEFAULT_SIZE;
    const suggested = this.order.isByKey ? this.size : Math.floor(this.size * 1.5 + 10);
    this.shardSize = Math.max(this.size, readInteger(options, 'shard_size', 1) ?? suggested);
    this.minDocCount = readInteger(options, 'min_doc_count', 0) ?? 1;
    this.shardMinDocCount = Math.min(this.minDocCount, readInteger(options, 'shard_min_doc_count', 0) ?? 0);
    this.showsErrors = options.boolean('show_term_doc_count_error') ?? false;
    // It chooses between ways to the same result.
    readChoice(options, 'collect_mode', ['depth_first', 'breadth_first']);
  }

  get listsEmptyBuckets(): boolean {
    return this.minDocCount === 0;
  }

  async collect(
    selection: Selection,
    readers: readonly KeyReader[],
    context: CollectContext,
    children: SubAggregations,
  ): Promise<TopTermsPartial[]> {
    const { ownerCount } = selection;
    const rows = this.minDocCount === 0 ? withVocabulary(selection, context) : selection;
    const tuples = await Tuples.of(rows, readers, context.search.checkpoint);
    const firstEmpty = tuples.startOf(ownerCount);
    const docCounts = tuples.buckets.docCounts.fill(0, firstEmpty);
    const twins = this.minDocCount === 0 ? tuples.twinsIn(ownerCount) : undefined;
    const compare = this.order.comparator<number>({
      docCount: (bucket) => docCounts[bucket],
      compareKeys: twins ? (a, b) => twins[a] - twins[b] : (a, b) => a - b,
      metrics: await this.measure(tuples, firstEmpty, context, children),
    });

    const vocabulary = twins ? tuples.ownedBy(ownerCount) : [];
    const choices = [];
    for (let owner = 0; owner < ownerCount; owner++) {
      const owned = tuples.ownedBy(owner);
      const candidates = twins ? withUnseen(owned, vocabulary, twins) : owned;
      choices.push(this.choose(candidates, docCounts, compare, context));
      if (twins) await context.search.checkpoint.pause();
    }
    const chosen = choices.map((choice) => choice.chosen);
    const buckets = await collectChosenBuckets(tuples, { chosen, firstEmpty }, context, children);
    return choices.map(({ otherDocCount, error }, owner) => ({
      buckets: buckets[owner],
      otherDocCount,
      error,
    }));
  }

  reducer(
    { adopters, describe }: KeyRules,
    context: ReduceContext,
    children: SubAggregations,
  ): (partials: TopTermsPartial[]) => Omit<Result, 'type'> {
    const reduceChildren = children.reducer(context);
    const metricReaders = this.order.paths.map((path) => metricReader(path, children, context));
    return (received) => {
      const partials = received.map((partial) => adoptKeys(partial, adopters));
      const offers = partials.map((partial) => partial.buckets);
      const candidates = [...mergeBuckets(offers, identityOf).values()]
        .filter((bucket) => bucket.docCount >= this.minDocCount)
        .map((bucket) => ({ metrics: metricReaders.map((read) => read(bucket.children)), ...bucket }));
      const compare = this.order.comparator<MergedBucket<Key[]> & { metrics: number[] }>({
        docCount: (bucket) => bucket.docCount,
        compareKeys: (a, b) => compareTuples(a.key, b.key),
        metrics: metricReaders.map((_, i) => (bucket) => bucket.metrics[i]),
      });
      const kept = firstInOrder(candidates, this.size, compare);
      context.budget.spend(kept.length);

      const errorOf = this.showsErrors ? errorsByKey(partials) : undefined;
      const buckets = kept.map(({ key, docCount, children: inner }): Bucket => {
        const described = describe(key);
        if (errorOf) described.fields.doc_count_error_upper_bound = errorOf(key);
        return { docCount, children: reduceChildren(inner), ...described };
      });
      const error = sumErrors(partials);
      const leftOut =
        sumOf(candidates, (bucket) => bucket.docCount) - sumOf(kept, (bucket) => bucket.docCount);
      const fields = {
        doc_count_error_upper_bound: partials.length === 1 ? Math.min(error, 0) : error,
        sum_other_doc_count: sumOf(partials, (partial) => partial.otherDocCount) + leftOut,
      };
      return { fields, buckets };
    };
  }

  /** Finds, for every bucket, only the metrics that the order needs. */
  private async measure(
    { buckets }: Tuples,
    firstEmpty: number,
    shard: CollectContext,
    children: SubAggregations,
  ): Promise<((bucket: number) => number)[]> {
    const context = { ...shard, isSole: true };
    const metrics = [];
    for (const path of this.order.paths) {
      const read = metricReader(path, children, context);
      const all = sequence(buckets.count).fill(-1, firstEmpty);
      const partials = await collectChildren(buckets, all, context, children.along(path));
      const values = partials.map((partial) => read([partial]));
      metrics.push((bucket: number) => values[bucket]);
    }
    return metrics;
  }

  private choose(
    candidates: number[],
    docCounts: number[],
    compare: Comparator<number>,
    { isSole, budget }: CollectContext,
  ): Omit<TopTermsPartial, 'buckets'> & { chosen: number[] } {
    const docCount = (bucket: number): number => docCounts[bucket];
    const eligible =
      this.shardMinDocCount > 1
        ? candidates.filter((bucket) => docCount(bucket) >= this.shardMinDocCount)
        : candidates;
    const offered = firstInOrder(eligible, this.shardSize, compare);
    const chosen = isSole && this.minDocCount <= 1 ? offered.slice(0, this.size) : offered;
    budget.spend(chosen.length);

    let error = 0;
    if (offered.length === this.shardSize && !this.order.isByKey) {
      error = this.order.isByDescendingCount ? docCount(offered[offered.length - 1]) : UNKNOWN_ERROR;
    }
    return { chosen, error, otherDocCount: sumOf(eligible, docCount) - sumOf(chosen, docCount) };
  }
}

/** Adds one more owner, of every visible row, whose buckets are then all the keys that there are. */
function withVocabulary(selection: Selection, { search }: CollectContext): Selection {
  const everything = search.view.segments.map((segment) => {
    const rows = visibleRows(segment);
    return { segment, rows, owners: new Int32Array(rows.length).fill(selection.ownerCount) };
  });
  return { ...selection, ownerCount: selection.ownerCount + 1, slices: [...selection.slices, ...everything] };
}

function withUnseen(owned: number[], vocabulary: number[], twins: Int32Array): number[] {
  const seen = new Set(owned.map((bucket) => twins[bucket]));
  return owned.concat(vocabulary.filter((bucket) => !seen.has(bucket)));
}

function adoptKeys(partial: TopTermsPartial, adopters: KeyRules['adopters']): TopTermsPartial {
  const buckets = partial.buckets.map((bucket) => ({
    ...bucket,
    key: bucket.key.map((key, i) => adopters[i](key)),
  }));
  return { ...partial, buckets };
}

function sumErrors(partials: readonly TopTermsPartial[]): number {
  const isUnknown = partials.some(({ error }) => error === UNKNOWN_ERROR);
  return isUnknown ? UNKNOWN_ERROR : sumOf(partials, ({ error }) => error);
}

/** A key's count may be short by the errors of the shards that did not offer it. */
function errorsByKey(partials: readonly TopTermsPartial[]): (key: Key[]) => number {
  if (sumErrors(partials) === UNKNOWN_ERROR) return () => UNKNOWN_ERROR;
  const offered = partials.map(({ buckets }) => new Set(buckets.map(({ key }) => identityOf(key))));
  return (key) => sumErrors(partials.filter((_, shard) => !offered[shard].has(identityOf(key))));
}
