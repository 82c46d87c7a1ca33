import type { DslObject } from '#query';
import type { AnyAggregator, Parser } from '../aggregator';
import type { Fields, Result } from '../result';
import type { Digest } from '../sketch/digest';
import { RAW, type ValueFormat } from '../values/value-format';
import { digestMetric } from './digest-metric';
import { type PercentileMethod, readMethod } from './percentile-methods';

const DEFAULT_PERCENTS = [1, 5, 25, 50, 75, 95, 99];

export const parsePercentiles: Parser = (options) => {
  const percents = readPercents(options).toSorted((a, b) => a - b);
  return percentilesMetric(options, 'percentiles', percents, (method) => method.percentile);
};

export const parsePercentileRanks: Parser = (options) => {
  const values = options.numbers('values')?.toSorted((a, b) => a - b);
  if (!values?.length) throw options.error('needs at least one number in [values]');
  return percentilesMetric(options, 'percentile_ranks', values, (method) => method.rank);
};

export function readPercents(options: DslObject): number[] {
  const percents =
    options.numbers('percents') ?? (Object.hasOwn(options.json, 'percents') ? [] : DEFAULT_PERCENTS);
  if (percents.length === 0 || percents.some((percent) => percent < 0 || percent > 100)) {
    throw options.error('needs [percents] to be one or more numbers from 0 to 100');
  }
  return percents;
}

function percentilesMetric(
  options: DslObject,
  type: string,
  keys: number[],
  choose: (method: PercentileMethod) => (digest: Digest, key: number) => number,
): AnyAggregator {
  const method = readMethod(options);
  const isKeyed = options.boolean('keyed') ?? true;
  return digestMetric(options, method, (digest, format) => {
    const valueOf = (key: number): number => choose(method)(digest, key);
    return percentilesResult(`${method.name}_${type}`, { keys, valueOf, isKeyed }, format);
  });
}

interface Percentiles {
  readonly keys: readonly number[];
  readonly valueOf: (key: number) => number;
  readonly isKeyed: boolean;
}

export function percentilesResult(
  type: string,
  { keys, valueOf, isKeyed }: Percentiles,
  format: ValueFormat,
): Result {
  const show = (name: string, key: number): Fields => {
    const value = valueOf(key);
    return Number.isNaN(value) ? { [name]: null } : format.fieldsOf(name, value);
  };
  const values = isKeyed
    ? Object.fromEntries(keys.flatMap((key) => Object.entries(show(RAW.printDouble(key), key))))
    : keys.map((key) => ({ key, ...show('value', key) }));
  return {
    type,
    fields: { values },
    metric: (name) => (Number.isNaN(Number(name)) ? undefined : valueOf(Number(name))),
  };
}
