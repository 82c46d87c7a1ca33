import type { Parser } from '../aggregator';
import { deviationsFrom, quantile } from '../sketch/digest';
import { digestMetric } from './digest-metric';
import { singleValue } from './numeric-metric';
import { tdigestMethod } from './percentile-methods';

const DEFAULT_COMPRESSION = 1000;

export const parseMedianAbsoluteDeviation: Parser = (options) => {
  const compression = options.number('compression') ?? DEFAULT_COMPRESSION;
  if (compression <= 0) throw options.error(`needs [compression] to be above 0, not [${compression}]`);
  return digestMetric(options, tdigestMethod(compression), (digest, format) => {
    const deviations = deviationsFrom(digest, quantile(digest, 0.5));
    return singleValue('median_absolute_deviation', quantile(deviations, 0.5), format);
  });
};
