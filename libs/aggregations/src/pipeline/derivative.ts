import { calendarUnitOf, type CalendarUnit } from '#dates';
import { parseDuration } from '#notation';
import type { DslObject } from '#query';
import type { Pipeline } from '../aggregator';
import { singleValue } from '../metric/numeric-metric';
import { valueAtPath } from '../path';
import type { Result } from '../result';
import type { ValueFormat } from '../values/value-format';
import { readInput } from './pipeline-input';

/** The mean year of the Gregorian calendar, in milliseconds. */
const YEAR = 31_556_952_000;

const MILLISECONDS_IN: Record<CalendarUnit, number> = {
  second: 1000,
  minute: 60_000,
  hour: 3_600_000,
  day: 86_400_000,
  week: 7 * 86_400_000,
  month: YEAR / 12,
  quarter: YEAR / 4,
  year: YEAR,
};

export function parseDerivative(options: DslObject): Pipeline {
  const { path, read, format } = readInput(options);
  const unit = readUnit(options);
  return {
    paths: [path],
    parent: 'histogram without gaps',
    apply(buckets, { add }) {
      for (let i = 1; i < buckets.length; i++) {
        const [before, bucket] = [buckets[i - 1], buckets[i]];
        // Unlike a gap, a bucket that lacks the value altogether has no derivative: that of a derivative starts later.
        if (valueAtPath(before, path) === undefined || valueAtPath(bucket, path) === undefined) continue;
        const change = read(bucket, path) - read(before, path);
        const result = singleValue('derivative', change, format);
        const units = unit && (Number(bucket.key) - Number(before.key)) / unit;
        add(bucket, units && units > 0 ? withRate(result, change / units, format) : result);
      }
      return buckets;
    },
  };
}

/** Gives milliseconds. */
function readUnit(options: DslObject): number | undefined {
  const unit = options.string('unit');
  if (unit === undefined) return undefined;
  const calendarUnit = calendarUnitOf(unit);
  return calendarUnit ? MILLISECONDS_IN[calendarUnit] : parseDuration(unit, 'unit');
}

function withRate({ type, fields, metric }: Result, rate: number, format: ValueFormat): Result {
  const shown = Number.isFinite(rate)
    ? format.fieldsOf('normalized_value', rate)
    : { normalized_value: null };
  return {
    type,
    fields: { ...fields, ...shown },
    metric: (name) => (name === 'normalized_value' ? rate : metric?.(name)),
  };
}
