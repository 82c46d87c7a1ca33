import type { Parser } from '../aggregator';
import { sumOf } from '../sum';
import { countValues, type Sum, Sums, total } from './accumulators';
import { numericMetric, singleValue } from './numeric-metric';

export const parseAvg: Parser = (options) =>
  numericMetric<{ sum: Sum; count: number }>(options, {
    collect(parts, ownerCount) {
      const sums = Sums.of(parts, ownerCount);
      const counts = countValues(parts, ownerCount);
      return (owner) => ({ sum: sums.get(owner), count: counts[owner] });
    },
    reduce(partials, format) {
      const count = sumOf(partials, (partial) => partial.count);
      return singleValue('avg', total(partials.map(({ sum }) => sum)) / count, format);
    },
  });
