import type { Parser } from '../aggregator';
import { type Sum, Sums, total } from './accumulators';
import { numericMetric, singleValue } from './numeric-metric';

export const parseSum: Parser = (options) =>
  numericMetric<Sum>(options, {
    collect(parts, ownerCount) {
      const sums = Sums.of(parts, ownerCount);
      return (owner) => sums.get(owner);
    },
    reduce: (partials, format) => singleValue('sum', total(partials), format),
  });
