import type { DslObject } from '#query';
import type { AnyAggregator } from '../aggregator';
import type { Result } from '../result';
import { type Digest, mergeDigests } from '../sketch/digest';
import type { ValueFormat } from '../values/value-format';
import { sortedValues } from './accumulators';
import { numericMetric } from './numeric-metric';
import type { PercentileMethod } from './percentile-methods';

/** A metric of the distribution of one field's numbers. `read` gets the digests of all shards as one. */
export function digestMetric(
  options: DslObject,
  method: PercentileMethod,
  read: (digest: Digest, format: ValueFormat) => Result,
): AnyAggregator {
  return numericMetric<Digest>(options, {
    collect(parts, ownerCount) {
      const sorted = sortedValues(parts, ownerCount);
      return (owner) => method.digest(sorted[owner]);
    },
    reduce: (partials, format) => read(mergeDigests(partials), format),
  });
}
