import type { DslObject } from '#query';
import type { Parser, Pipeline } from '../aggregator';
import { greatest, least } from '../metric/accumulators';
import { singleValue } from '../metric/numeric-metric';
import { percentilesResult, readPercents } from '../metric/percentiles';
import { type ExtendedMoments, extendedStatsResult, readSigma, statsResult } from '../metric/stats';
import { executionError } from '../options';
import { bucketNamed, isBucketKey } from '../path';
import type { Bucket, Result } from '../result';
import { sumOf } from '../sum';
import type { ValueFormat } from '../values/value-format';
import { readInput } from './pipeline-input';

/** `labels` are those of the buckets that the values came from. */
type Summary = (values: number[], format: ValueFormat, labels: string[]) => Result;

export const parseAvgBucket: Parser = (options) =>
  overBuckets(options, (values, format) =>
    singleValue('simple_value', sumOf(values, Number) / values.length, format),
  );

export const parseSumBucket: Parser = (options) =>
  overBuckets(options, (values, format) => singleValue('simple_value', sumOf(values, Number), format));

export const parseMinBucket: Parser = (options) => overBuckets(options, extreme(least));

export const parseMaxBucket: Parser = (options) => overBuckets(options, extreme(greatest));

export const parseStatsBucket: Parser = (options) =>
  overBuckets(options, (values, format) => statsResult('stats_bucket', [momentsOf(values)], format));

export const parseExtendedStatsBucket: Parser = (options) => {
  const sigma = readSigma(options);
  return overBuckets(options, (values, format) =>
    extendedStatsResult('extended_stats_bucket', [momentsOf(values)], sigma, format),
  );
};

export const parsePercentilesBucket: Parser = (options) => {
  const keys = readPercents(options);
  const isKeyed = options.boolean('keyed') ?? true;
  return overBuckets(options, (values, format) => {
    const sorted = values.toSorted((a, b) => a - b);
    const valueOf = (percent: number): number =>
      sorted[Math.round((percent / 100) * (sorted.length - 1))] ?? NaN;
    return percentilesResult('percentiles_bucket', { keys, valueOf, isKeyed }, format);
  });
};

/** A pipeline that sums up one value from each bucket of a sibling. */
function overBuckets(options: DslObject, summarise: Summary): Pipeline {
  const { path, read, format } = readInput(options);
  return {
    paths: [path],
    apply(parents, { add }) {
      for (const parent of parents) {
        const { buckets, steps } = findBuckets(parent, path);
        const present = buckets
          .map((bucket) => ({ label: bucket.label, value: read(bucket, steps) }))
          .filter(({ value }) => !Number.isNaN(value));
        const labels = present.map(({ label }) => label);
        const values = present.map(({ value }) => value);
        add(parent, summarise(values, format, labels));
      }
      return parents;
    },
  };
}

/** Follows a path through single buckets to the first aggregation that has many. */
function findBuckets(
  parent: Bucket,
  [name, ...steps]: readonly string[],
): { buckets: Bucket[]; steps: string[] } {
  const result = parent.children.get(name);
  if (!result) return { buckets: [], steps };
  if (result.bucket && steps.length > 0) return findBuckets(result.bucket, steps);
  if (result.buckets && isBucketKey(steps[0])) {
    const chosen = bucketNamed(result.buckets, steps[0]);
    return chosen ? findBuckets(chosen, steps.slice(1)) : { buckets: [], steps };
  }
  if (result.buckets && steps.length > 0) return { buckets: result.buckets, steps };
  throw executionError(
    `A [buckets_path] must name an aggregation with many buckets and a value in them, not end at [${name}]`,
  );
}

function extreme(choose: (values: number[]) => number): Summary {
  return (values, format, labels) => {
    const value = choose(values);
    const result = singleValue('bucket_metric_value', value, format);
    return { ...result, fields: { ...result.fields, keys: labels.filter((_, i) => values[i] === value) } };
  };
}

function momentsOf(values: readonly number[]): ExtendedMoments {
  const squares = sumOf(values, (value) => value * value);
  return {
    count: values.length,
    min: least(values),
    max: greatest(values),
    sum: [sumOf(values, Number), 0],
    squares: [squares, 0],
  };
}
