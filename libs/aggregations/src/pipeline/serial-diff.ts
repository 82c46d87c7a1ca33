import type { DslObject } from '#query';
import type { Pipeline } from '../aggregator';
import { singleValue } from '../metric/numeric-metric';
import { readInteger } from '../options';
import { readInput } from './pipeline-input';

export function parseSerialDiff(options: DslObject): Pipeline {
  const { path, read, format } = readInput(options);
  const lag = readInteger(options, 'lag', 1) ?? 1;
  return {
    paths: [path],
    parent: 'histogram without gaps',
    apply(buckets, { add }) {
      const values = buckets.map((bucket) => read(bucket, path));
      for (let i = lag; i < buckets.length; i++) {
        const difference = values[i] - values[i - lag];
        if (!Number.isNaN(difference)) add(buckets[i], singleValue('simple_value', difference, format));
      }
      return buckets;
    },
  };
}
