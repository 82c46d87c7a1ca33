import type { Parser } from '../aggregator';
import { extremesOf, greatest, least } from './accumulators';
import { numericMetric, singleValue } from './numeric-metric';

export const parseMin: Parser = (options) =>
  numericMetric<number>(options, {
    collect(parts, ownerCount) {
      const { mins } = extremesOf(parts, ownerCount);
      return (owner) => mins[owner];
    },
    reduce: (partials, format) => singleValue('min', least(partials), format),
  });

export const parseMax: Parser = (options) =>
  numericMetric<number>(options, {
    collect(parts, ownerCount) {
      const { maxes } = extremesOf(parts, ownerCount);
      return (owner) => maxes[owner];
    },
    reduce: (partials, format) => singleValue('max', greatest(partials), format),
  });
