import { calendarRounding, calendarUnitOf, fixedRounding, type Rounding, type TimeZone } from '#dates';
import { illegalArgument } from '#errors';
import { parseDuration } from '#notation';
import type { DslObject } from '#query';
import { checked } from '../options';

/** `interval` is the old name of both. */
const INTERVAL_KEYS = ['calendar_interval', 'fixed_interval', 'interval'];

/** Reads the interval and the `offset`, which is in milliseconds, of a date histogram. */
export function readDateRounding(options: DslObject, zone: TimeZone): { rounding: Rounding; offset: number } {
  const keys = INTERVAL_KEYS.filter((key) => options.value(key) !== undefined);
  if (keys.length === 0)
    throw illegalArgument('[date_histogram] requires [calendar_interval] or [fixed_interval]');
  return checked(() => {
    if (keys.length > 1) throw illegalArgument(`[date_histogram] can have only one of [${keys.join(', ')}]`);
    const [key] = keys;
    const offset = readOffset(options);
    const unit = key === 'fixed_interval' ? undefined : calendarUnitOf(options.string(key) ?? '');
    if (unit) return { offset, rounding: calendarRounding(unit, { zone, offset }) };
    if (key === 'calendar_interval') {
      throw illegalArgument(
        '[calendar_interval] must be one unit, such as [month] or [1d]; for more, use [fixed_interval]',
      );
    }
    return { offset, rounding: fixedRounding(readLength(options, key), { zone, offset }) };
  });
}

function readLength(options: DslObject, key: string): number {
  const value = options.scalar(key);
  // A duration may be in any case, but a capital M means months, which have no fixed length.
  if (/\dM$/.test(String(value)))
    throw illegalArgument(`[${key}] cannot count months; use [calendar_interval]`);
  const length = Math.trunc(
    key === 'interval' && typeof value === 'number' ? value : parseDuration(value, key),
  );
  if (length >= 1 && Number.isSafeInteger(length)) return length;
  throw illegalArgument(`[${key}] must be from a millisecond to 2^53 of them, not [${value}]`);
}

function readOffset(options: DslObject): number {
  const offset = options.scalar('offset') ?? 0;
  const sign = String(offset).startsWith('-') ? -1 : 1;
  const length =
    typeof offset === 'number' ? offset : sign * parseDuration(String(offset).replace(/^[+-]/, ''), 'offset');
  if (Math.abs(length) > Number.MAX_SAFE_INTEGER)
    throw illegalArgument(`The [offset] of [${offset}] is too long`);
  return Math.trunc(length);
}
