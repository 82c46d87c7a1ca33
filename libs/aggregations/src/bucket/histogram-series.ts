import type { Rounding } from '#dates';
import type { DslObject } from '#query';
import type { ReduceContext, Shape, SubAggregations } from '../aggregator';
import type { BucketBudget } from '../limits';
import { readInteger } from '../options';
import { valueAtPath } from '../path';
import type { Bucket, BucketKey, Result } from '../result';
import type { KeyTable } from '../rows/key-table';
import { intervalKeys, NULL_NUMBER, numberKeys, type NumberValues, valueCountOf } from '../rows/number-keys';
import type { Selection } from '../rows/selection';
import type { ValueFormat } from '../values/value-format';
import type { ValuesSource } from '../values/values-source';
import { BucketOrder, metricReader } from './bucket-order';
import { mergeBuckets, type MergedBucket, type PartialBucket } from './bucket-partials';

/** Bounds that may be open at either end. */
export interface OpenBounds<T = number> {
  readonly min?: T;
  readonly max?: T;
}

/** Up to this many buckets are laid out in advance, which spares rounding each value. */
const MAX_LAID_OUT_BUCKETS = 16_384;

/** Numbers the buckets of a rounding whose keys are the least values in them. */
export async function roundedKeys(
  source: ValuesSource,
  selection: Selection,
  rounding: Rounding,
): Promise<KeyTable> {
  const parts = await source.numbers(selection);
  return roundWithin(parts, rounding, source.bounds(selection));
}

/** No value may be outside the bounds. */
export function roundWithin(
  parts: readonly NumberValues[],
  rounding: Rounding,
  bounds: Required<OpenBounds>,
): KeyTable {
  const edges = layOut(rounding, bounds, Math.min(valueCountOf(parts), MAX_LAID_OUT_BUCKETS));
  return edges ? intervalKeys(parts, edges) : roundEach(parts, rounding);
}

export function roundEach(parts: readonly NumberValues[], rounding: Rounding): KeyTable {
  return numberKeys(parts, (value) => (value === NULL_NUMBER ? value : rounding.round(value)));
}

function layOut(
  rounding: Rounding,
  { min, max }: Required<OpenBounds>,
  maxCount: number,
): Float64Array | undefined {
  if (!Number.isFinite(min) || !Number.isFinite(max)) return undefined;
  const edges = [rounding.round(min)];
  if (edges[0] > min || (max - min) / (rounding.next(edges[0]) - edges[0]) > maxCount) return undefined;
  for (let edge = edges[0]; edge <= max; edges.push(edge)) {
    const next = rounding.next(edge);
    if (!(next > edge) || edges.length > maxCount) return undefined;
    edge = next;
  }
  return Float64Array.from(edges);
}

/** What a histogram needs to know on the gateway. */
export interface Axis {
  readonly rounding: Rounding;
  readonly format: ValueFormat;
  /** The keys of buckets that the series must reach. */
  readonly extent: OpenBounds;
}

/** What `histogram` and `date_histogram` share: merging shards' buckets, filling the gaps, and ordering. */
export class HistogramSeries {
  private readonly order?: BucketOrder;
  private readonly minDocCount: number;
  private readonly isKeyed: boolean;

  constructor(options: DslObject) {
    this.order = BucketOrder.read(options);
    this.minDocCount = readInteger(options, 'min_doc_count', 0) ?? 0;
    this.isKeyed = options.boolean('keyed') ?? false;
  }

  get shape(): Shape {
    return this.minDocCount === 0 ? 'histogram' : 'histogram with gaps';
  }

  reducer(
    axis: Axis,
    context: ReduceContext,
    children: SubAggregations,
  ): (partials: PartialBucket<number>[][]) => Omit<Result, 'type'> {
    const reduceChildren = children.reducer(context);
    const paths = this.order?.paths ?? [];
    for (const path of paths) metricReader(path, children, context);
    const compare = this.order?.comparator<Bucket>({
      docCount: (bucket) => bucket.docCount,
      compareKeys: (a, b) => Number(a.key) - Number(b.key),
      metrics: paths.map((path) => (bucket) => valueAtPath(bucket, path) ?? NaN),
    });
    const bucketAfter = (bucket: Bucket): Bucket =>
      emptyBucket(axis.rounding.next(Number(bucket.key)), axis.format);
    return (partials) => {
      const found = inKeyOrder(partials).filter((bucket) => bucket.docCount >= this.minDocCount);
      const series = this.minDocCount === 0 ? fillGaps(found, axis, context.budget) : found;
      context.budget.spend(series.length);
      const buckets = series.map(({ key, docCount, children: inner }) => {
        return { docCount, children: reduceChildren(inner), ...describeKey(key, axis.format) };
      });
      return { buckets: compare ? buckets.sort(compare) : buckets, isKeyed: this.isKeyed, bucketAfter };
    };
  }
}

export function inKeyOrder(partials: readonly PartialBucket<number>[][]): MergedBucket<number>[] {
  return [...mergeBuckets(partials, (key) => key).values()].sort((a, b) => a.key - b.key);
}

export function fillGaps(
  found: readonly MergedBucket<number>[],
  { rounding, extent }: Omit<Axis, 'format'>,
  budget: BucketBudget,
): MergedBucket<number>[] {
  const series: MergedBucket<number>[] = [];
  let key = extent.min ?? Infinity;
  const addEmpty = (): void => {
    budget.check(series.push({ key, docCount: 0, children: [] }));
    key = rounding.next(key);
  };
  for (const bucket of found) {
    while (key < bucket.key) addEmpty();
    series.push(bucket);
    key = rounding.next(bucket.key);
  }
  while (key <= (extent.max ?? -Infinity)) addEmpty();
  return series;
}

export function describeKey(key: number, format: ValueFormat): BucketKey {
  const label = format.printDouble(key);
  return { key, label, fields: format.isRaw ? { key } : { key_as_string: label, key } };
}

export function emptyBucket(key: number, format: ValueFormat): Bucket {
  return { docCount: 0, children: new Map(), ...describeKey(key, format) };
}
