import { illegalArgument } from '#errors';
import { DslObject, OPTION_ERROR, type Scalar } from '#query';
import type { Aggregator, Parser } from '../aggregator';
import type { BucketKey, Fields } from '../result';
import { DATE_KINDS, FieldOptions, NUMERIC_KINDS } from '../values/field-options';
import type { ValueFormat } from '../values/value-format';
import { collectEveryBucket, fixedBucketsReducer, type PartialBucket } from './bucket-partials';
import { type Bounds, rangeKeys } from './range-keys';

interface RangeOptions {
  readonly key?: string;
  readonly from?: Scalar;
  readonly to?: Scalar;
}

interface Range extends Bounds {
  readonly key?: string;
}

export const parseRange: Parser = (options) => rangeAggregator(options, 'range');
export const parseDateRange: Parser = (options) => rangeAggregator(options, 'date_range');

function rangeAggregator(options: DslObject, type: 'range' | 'date_range'): Aggregator<PartialBucket[]> {
  const isDate = type === 'date_range';
  const field = new FieldOptions(options, isDate ? DATE_KINDS : NUMERIC_KINDS);
  const given = readRanges(options, readRange);
  const isKeyed = options.boolean('keyed') ?? false;
  const resolve = (format: ValueFormat): Range[] => {
    const bound = (value: Scalar | undefined, otherwise: number): number => {
      if (value === undefined) return otherwise;
      // In a date range a number is read by the format too, where it may be seconds or a year.
      if (typeof value !== 'number') return Number(format.parse(value));
      return isDate ? Number(format.parse(String(Math.trunc(value)))) : value;
    };
    const ranges = given.map(({ key, from, to }) => ({
      key,
      from: bound(from, -Infinity),
      to: bound(to, Infinity),
    }));
    return ranges.sort((a, b) => a.from - b.from || a.to - b.to);
  };
  return {
    shape: 'multi-bucket',
    async collect(selection, context, children) {
      const source = field.bind(context);
      const table = rangeKeys(await source.numbers(selection), resolve(source.format));
      return collectEveryBucket(selection, { table, withEmpty: true }, context, children);
    },
    reducer(context, children) {
      const { format } = field.bind(context);
      const described = resolve(format).map((range) => describeRange(range, format, isKeyed));
      const reduce = fixedBucketsReducer(described, context, children);
      return (partials) => ({ type, buckets: reduce(partials), isKeyed });
    },
  };
}

function readRange(range: DslObject): RangeOptions {
  return { key: range.string('key'), from: range.scalar('from'), to: range.scalar('to') };
}

export function readRanges<T>(options: DslObject, read: (range: DslObject) => T): T[] {
  const ranges = options.list('ranges') ?? [];
  if (ranges.length === 0) throw illegalArgument(`[${options.name}] needs at least one range in [ranges]`);
  return ranges.map((json) => DslObject.read(json, 'ranges', read, OPTION_ERROR));
}

function describeRange({ key, from, to }: Range, format: ValueFormat, isKeyed: boolean): BucketKey {
  const print = (bound: number): string => (Number.isFinite(bound) ? format.printDouble(bound) : '*');
  const label = key ?? `${print(from)}-${print(to)}`;
  const fields: Fields = isKeyed ? {} : { key: label };
  if (Number.isFinite(from)) Object.assign(fields, format.fieldsOf('from', from));
  if (Number.isFinite(to)) Object.assign(fields, format.fieldsOf('to', to));
  return { key: label, label, fields };
}
