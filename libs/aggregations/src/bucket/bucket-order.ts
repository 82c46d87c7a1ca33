import { isJsonObject } from '#json';
import type { DslObject } from '#query';
import type { ChildPartials, FieldContext, SubAggregations } from '../aggregator';
import { BucketBudget } from '../limits';
import { checked, executionError } from '../options';
import { compareValues, parsePath, valueAtPath } from '../path';

interface Criterion {
  /** `_count`, `_key`, or the steps to a metric. */
  readonly by: '_count' | '_key' | string[];
  /** 1 for ascending, -1 for descending. */
  readonly sign: number;
}

export type Comparator<T> = (a: T, b: T) => number;

/** How to read whatever stands for a bucket. */
export interface OrderReader<T> {
  readonly docCount: (bucket: T) => number;
  readonly compareKeys: Comparator<T>;
  /** One for each of the order's `paths`. */
  readonly metrics: readonly ((bucket: T) => number)[];
}

const KEY_NAMES = ['_key', '_term', '_time'];

/** The `order` of an aggregation's buckets. Ties go by ascending key. */
export class BucketOrder {
  private constructor(private readonly criteria: readonly Criterion[]) {}

  static readonly BY_COUNT = new BucketOrder([{ by: '_count', sign: -1 }]);
  static readonly BY_KEY = new BucketOrder([{ by: '_key', sign: 1 }]);

  static read(options: DslObject): BucketOrder | undefined {
    const criteria = options.list('order')?.map((json): Criterion => {
      // Of several members in one object the last counts, as in OpenSearch.
      const [name, direction] = (isJsonObject(json) && Object.entries(json).at(-1)) || [];
      if (name === undefined || typeof direction !== 'string' || !/^(asc|desc)$/i.test(direction)) {
        throw options.error('needs each [order] to be like {"_count": "desc"} or {"_key": "asc"}');
      }
      const sign = direction.toLowerCase() === 'asc' ? 1 : -1;
      if (KEY_NAMES.includes(name)) return { by: '_key', sign };
      return { by: name === '_count' ? name : checked(() => parsePath(name)), sign };
    });
    if (criteria?.length === 0) throw options.error('needs at least one [order], or none at all');
    return criteria && new BucketOrder(criteria);
  }

  get isByKey(): boolean {
    return this.criteria[0].by === '_key';
  }

  get isByDescendingCount(): boolean {
    return this.criteria[0].by === '_count' && this.criteria[0].sign < 0;
  }

  /** The steps to each metric that the order reads. */
  get paths(): string[][] {
    return this.criteria.flatMap(({ by }) => (Array.isArray(by) ? [by] : []));
  }

  comparator<T>({ docCount, compareKeys, metrics }: OrderReader<T>): Comparator<T> {
    const unused = [...metrics];
    const comparators = this.criteria.map(({ by, sign }): Comparator<T> => {
      if (by === '_key') return (a, b) => sign * compareKeys(a, b);
      if (by === '_count') return (a, b) => sign * (docCount(a) - docCount(b));
      const [metric] = unused.splice(0, 1);
      return (a, b) => compareValues(metric(a), metric(b), sign);
    });
    return [...comparators, compareKeys].reduceRight((next, first) => (a, b) => first(a, b) || next(a, b));
  }
}

/** Gives the function that finds the metric at `path` from a bucket's partial results. Refuses a path to none. */
export function metricReader(
  path: readonly string[],
  children: SubAggregations,
  { mappings, now }: FieldContext,
): (partials: readonly ChildPartials[]) => number {
  const reduce = children.along(path).reducer({ mappings, now, budget: new BucketBudget(Infinity) });
  const read = (partials: readonly ChildPartials[]): number => {
    const value = valueAtPath({ label: '', docCount: 0, fields: {}, children: reduce(partials) }, path);
    if (value !== undefined) return value;
    throw executionError(
      `Buckets cannot be ordered by [${path.join('>')}], since no aggregation inside them has that name. ` +
        'To order by a pipeline, use [bucket_sort]',
    );
  };
  read([]);
  return read;
}

/** The first `size` of the items in order, without sorting them all. */
export function firstInOrder<T>(items: readonly T[], size: number, compare: Comparator<T>): T[] {
  const best: T[] = [];
  let isFull = false;
  for (const item of items) {
    if (isFull && compare(item, best[size - 1]) >= 0) continue;
    if (best.push(item) < 2 * size) continue;
    best.sort(compare).length = size;
    isFull = true;
  }
  return best.sort(compare).slice(0, size);
}
