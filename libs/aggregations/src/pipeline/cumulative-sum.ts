import type { DslObject } from '#query';
import type { Pipeline } from '../aggregator';
import { singleValue } from '../metric/numeric-metric';
import { readInput } from './pipeline-input';

export function parseCumulativeSum(options: DslObject): Pipeline {
  const { path, read, format } = readInput(options);
  return {
    paths: [path],
    parent: 'histogram without gaps',
    apply(buckets, { add }) {
      let sum = 0;
      for (const bucket of buckets) {
        sum += read(bucket, path) || 0;
        add(bucket, singleValue('simple_value', sum, format));
      }
      return buckets;
    },
  };
}
