import { sequence } from '#query';
import type { ChildPartials, CollectContext, ReduceContext, SubAggregations } from '../aggregator';
import type { Bucket, BucketKey } from '../result';
import { Buckets } from '../rows/buckets';
import type { Key } from '../rows/key';
import type { KeyTable } from '../rows/key-table';
import type { Selection } from '../rows/selection';
import type { Tuples } from '../rows/tuples';
import { sumOf } from '../sum';

/** A bucket as one shard found it. */
export interface PartialBucket<K = Key> {
  readonly key: K;
  readonly docCount: number;
  readonly children: ChildPartials;
}

/** The buckets of several shards that have one key. */
export interface MergedBucket<K = Key> {
  readonly key: K;
  docCount: number;
  readonly children: ChildPartials[];
}

/** Runs the sub-aggregations on some buckets. A -1 stands for an empty one. */
export async function collectChildren(
  buckets: Buckets,
  chosen: ArrayLike<number>,
  context: CollectContext,
  children: SubAggregations,
): Promise<ChildPartials[]> {
  if (children.isEmpty) return new Array<ChildPartials>(chosen.length).fill([]);
  return children.collect(buckets.select(chosen), context);
}

/** Gives each owner a bucket for each key that its rows have, or `withEmpty` for every key. */
export async function collectEveryBucket<K extends Key = Key>(
  selection: Selection,
  { table, withEmpty }: { table: KeyTable; withEmpty?: boolean },
  context: CollectContext,
  children: SubAggregations,
): Promise<PartialBucket<K>[][]> {
  if (withEmpty) context.budget.check(selection.ownerCount * table.counts.length);
  const buckets = await Buckets.of(selection, table, withEmpty);
  context.budget.spend(buckets.count);
  const keys = (await table.keys(buckets.keyIds)) as K[];
  const inner = await collectChildren(buckets, sequence(buckets.count), context, children);
  const all = keys.map((key, i) => ({ key, docCount: buckets.docCounts[i], children: inner[i] }));
  const { starts } = buckets;
  return Array.from({ length: selection.ownerCount }, (_, owner) =>
    all.slice(starts[owner], starts[owner + 1]),
  );
}

/** Completes the buckets that were chosen for each owner. Those from `firstEmpty` on lend their keys and no rows. */
export async function collectChosenBuckets(
  tuples: Tuples,
  { chosen, firstEmpty = Infinity }: { chosen: readonly number[][]; firstEmpty?: number },
  context: CollectContext,
  children: SubAggregations,
): Promise<PartialBucket<Key[]>[][]> {
  const all = chosen.flat();
  const keys = await tuples.keysOf(all);
  const withRows = all.map((bucket) => (bucket < firstEmpty ? bucket : -1));
  const inner = await collectChildren(tuples.buckets, withRows, context, children);
  let place = -1;
  return chosen.map((owned) =>
    owned.map((bucket) => {
      const docCount = bucket < firstEmpty ? tuples.buckets.docCounts[bucket] : 0;
      return { key: keys[++place], docCount, children: inner[place] };
    }),
  );
}

/** Joins the buckets whose keys have the same identity, in the order of their first coming. */
export function mergeBuckets<K>(
  partials: readonly (readonly PartialBucket<K>[])[],
  identify: (key: K) => Key,
): Map<Key, MergedBucket<K>> {
  const merged = new Map<Key, MergedBucket<K>>();
  for (const buckets of partials) {
    for (const { key, docCount, children } of buckets) {
      const identity = identify(key);
      const bucket = merged.get(identity) ?? { key, docCount: 0, children: [] };
      bucket.docCount += docCount;
      bucket.children.push(children);
      merged.set(identity, bucket);
    }
  }
  return merged;
}

/** For buckets that the request lists. A partial result has each of them, in that order. */
export function fixedBucketsReducer(
  described: readonly BucketKey[],
  context: ReduceContext,
  children: SubAggregations,
): (partials: PartialBucket[][]) => Bucket[] {
  const reduceChildren = children.reducer(context);
  return (partials) => {
    context.budget.spend(described.length);
    return described.map((key, i) => ({
      ...key,
      docCount: sumOf(partials, (buckets) => buckets[i].docCount),
      children: reduceChildren(partials.map((buckets) => buckets[i].children)),
    }));
  };
}
