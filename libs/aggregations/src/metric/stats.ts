import { getOwn } from '#json';
import type { DslObject } from '#query';
import type { Parser } from '../aggregator';
import type { Fields, Result } from '../result';
import type { NumberValues } from '../rows/number-keys';
import { sumOf } from '../sum';
import type { ValueFormat } from '../values/value-format';
import { countValues, extremesOf, greatest, least, type Sum, Sums, total } from './accumulators';
import { numericMetric } from './numeric-metric';

export interface Moments {
  readonly count: number;
  readonly min: number;
  readonly max: number;
  readonly sum: Sum;
}

export interface ExtendedMoments extends Moments {
  readonly squares: Sum;
}

type Values = Record<string, number>;

const DEFAULT_SIGMA = 2;

export const parseStats: Parser = (options) =>
  numericMetric<Moments>(options, {
    collect: collectMoments,
    reduce: (partials, format) => statsResult('stats', partials, format),
  });

export const parseExtendedStats: Parser = (options) => {
  const sigma = readSigma(options);
  return numericMetric<ExtendedMoments>(options, {
    collect(parts, ownerCount) {
      const momentsOf = collectMoments(parts, ownerCount);
      const squares = Sums.ofSquares(parts, ownerCount);
      return (owner) => ({ ...momentsOf(owner), squares: squares.get(owner) });
    },
    reduce: (partials, format) => extendedStatsResult('extended_stats', partials, sigma, format),
  });
};

export function readSigma(options: DslObject): number {
  const sigma = options.number('sigma') ?? DEFAULT_SIGMA;
  if (sigma < 0) throw options.error(`needs [sigma] to be at least 0, not [${sigma}]`);
  return sigma;
}

function collectMoments(parts: readonly NumberValues[], ownerCount: number): (owner: number) => Moments {
  const counts = countValues(parts, ownerCount);
  const { mins, maxes } = extremesOf(parts, ownerCount);
  const sums = Sums.of(parts, ownerCount);
  return (owner) => ({ count: counts[owner], min: mins[owner], max: maxes[owner], sum: sums.get(owner) });
}

export function statsResult(type: string, partials: readonly Moments[], format: ValueFormat): Result {
  const { count, ...values } = basicValues(partials);
  const fields = count === 0 ? { count, ...nulls(values), sum: 0 } : { count, ...formatted(values, format) };
  return { type, fields, metric: lookUp({ count, ...values }) };
}

export function extendedStatsResult(
  type: string,
  partials: readonly ExtendedMoments[],
  sigma: number,
  format: ValueFormat,
): Result {
  const basic = basicValues(partials);
  const { count, sum, avg } = basic;
  const squares = total(partials.map((partial) => partial.squares));
  const spread = Math.max(0, squares - (sum * sum) / count);
  const [population, sampling] = [spread / count, spread / (count - 1)];
  const values = {
    sum_of_squares: squares,
    variance: population,
    variance_population: population,
    variance_sampling: sampling,
    std_deviation: Math.sqrt(population),
    std_deviation_population: Math.sqrt(population),
    std_deviation_sampling: Math.sqrt(sampling),
  };
  const bounds = boundsAround(avg, sigma * values.std_deviation, sigma * values.std_deviation_sampling);
  const fields: Fields = {
    ...statsResult(type, partials, format).fields,
    ...(count === 0 ? nulls(values) : formatted(values, format)),
    std_deviation_bounds: count === 0 ? nulls(bounds) : bounds,
  };
  if (count > 0 && !format.isRaw) {
    fields.std_deviation_bounds_as_string = mapValues(bounds, (bound) => format.printDouble(bound));
  }
  const namedBounds = Object.fromEntries(
    Object.entries(bounds).map(([name, bound]) => [`std_${name}`, bound]),
  );
  return { type, fields, metric: lookUp({ ...basic, ...values, ...namedBounds }) };
}

function boundsAround(mean: number, population: number, sampling: number): Values {
  return {
    upper: mean + population,
    lower: mean - population,
    upper_population: mean + population,
    lower_population: mean - population,
    upper_sampling: mean + sampling,
    lower_sampling: mean - sampling,
  };
}

function basicValues(partials: readonly Moments[]): Record<'count' | 'min' | 'max' | 'avg' | 'sum', number> {
  const count = sumOf(partials, (partial) => partial.count);
  const sum = total(partials.map((partial) => partial.sum));
  const min = least(partials.map((partial) => partial.min));
  const max = greatest(partials.map((partial) => partial.max));
  return { count, min, max, avg: sum / count, sum };
}

function lookUp(values: Values): Result['metric'] {
  return (name) => (name === undefined ? undefined : getOwn(values, name));
}

function formatted(values: Values, format: ValueFormat): Fields {
  const fields: Fields = {};
  for (const [name, value] of Object.entries(values)) Object.assign(fields, format.fieldsOf(name, value));
  return fields;
}

function nulls(values: Values): Fields {
  return mapValues(values, () => null);
}

function mapValues(values: Values, map: (value: number) => unknown): Fields {
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [name, map(value)]));
}
