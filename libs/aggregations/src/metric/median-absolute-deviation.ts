import type { Parser } from '../aggregator';
import { deviationsFrom, type Digest, mergeDigests, quantile } from '../sketch/digest';
import { sortedValues } from './accumulators';
import { numericMetric, singleValue } from './numeric-metric';
import { tdigestMethod } from './percentile-methods';

const DEFAULT_COMPRESSION = 1000;

export const parseMedianAbsoluteDeviation: Parser = (options) => {
  const compression = options.number('compression') ?? DEFAULT_COMPRESSION;
  if (compression <= 0) throw options.error(`needs [compression] to be above 0, not [${compression}]`);
  const method = tdigestMethod(compression);
  return numericMetric<Digest>(options, {
    collect(parts, ownerCount) {
      const sorted = sortedValues(parts, ownerCount);
      return (owner) => method.digest(sorted[owner]);
    },
    reduce(partials, format) {
      const digest = mergeDigests(partials);
      const deviations = deviationsFrom(digest, quantile(digest, 0.5));
      return singleValue('median_absolute_deviation', quantile(deviations, 0.5), format);
    },
  });
};
