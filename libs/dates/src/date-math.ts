import { AnnalError } from '#errors';
import type { Micros } from '#events';
import { addUnits, type CalendarUnit, isWithinDay, startOfUnit } from './calendar';
import { DateFormat } from './date-format';
import type { ParseOptions } from './formats/layout';
import { type Instant, instantFromUnits, instantToUnits, NANOS_PER_MILLI } from './instant';
import { TimeZone } from './time-zone';

export interface DateMathOptions extends ParseOptions {
  now: Micros;
  /** For the date before `||`. Default: ISO 8601 or epoch milliseconds. */
  format?: DateFormat;
}

const UNITS: Record<string, CalendarUnit> = {
  y: 'year',
  M: 'month',
  w: 'week',
  d: 'day',
  h: 'hour',
  H: 'hour',
  m: 'minute',
  s: 'second',
};

const STEP = /(?:([+-])(\d{0,10})|\/1?)([yMwdhHms])/y;
/** The reach of a signed 64-bit count of milliseconds. */
const MAX_MILLIS = 2 ** 63;

/**
 * Reads a date, `now-1d/d` or `2025-03-01||+1M`. With `roundUp`, rounding goes to the unit's last moment.
 * Throws `parse_exception`.
 */
export function parseDateMath(text: string, options: DateMathOptions): Instant {
  if (text.startsWith('now')) return applySteps(text.slice(3), instantFromUnits(options.now, 1000), options);
  const split = text.indexOf('||');
  if (split < 0) return parseAnchor(text, options);
  const anchor = parseAnchor(text.slice(0, split), { ...options, roundUp: false });
  return applySteps(text.slice(split + 2), anchor, options);
}

/** Reads the time of `as_of`: a date, epoch milliseconds or date math. It rounds down. Throws `parse_exception`. */
export function parseMoment(text: string, now: Micros): Micros {
  return Number(instantToUnits(parseDateMath(text, { now }), 1000));
}

function parseAnchor(text: string, options: DateMathOptions): Instant {
  const { format = DateFormat.DEFAULT } = options;
  const instant = format.tryParse(text, options);
  if (instant) return instant;
  const cause = format.mismatch(text);
  throw new AnnalError('parse_exception', cause.message, {}, cause);
}

function applySteps(steps: string, anchor: Instant, { zone = TimeZone.UTC, roundUp }: ParseOptions): Instant {
  let { millis, nanos } = anchor;
  for (STEP.lastIndex = 0; STEP.lastIndex < steps.length;) {
    const step = STEP.exec(steps);
    if (!step)
      throw badMath(steps, 'write steps such as +1d, -2h or /M, with the units y, M, w, d, h, m and s');
    const [, sign, count, letter] = step;
    const unit = UNITS[letter];
    if (sign) {
      millis = add(millis, Number(sign + (count || 1)), unit, zone);
    } else {
      millis = roundDown(millis, unit, zone);
      if (roundUp) millis = add(millis, 1, unit, zone) - 1;
      nanos = roundUp ? NANOS_PER_MILLI - 1 : 0;
    }
    if (Math.abs(millis) > MAX_MILLIS) throw badMath(steps, 'the result is out of range');
  }
  return { millis, nanos };
}

function add(millis: number, count: number, unit: CalendarUnit, zone: TimeZone): number {
  if (isWithinDay(unit)) return addUnits(millis, count, unit);
  return zone.fromLocal(addUnits(zone.toLocal(millis), count, unit), zone.offsetAt(millis));
}

function roundDown(millis: number, unit: CalendarUnit, zone: TimeZone): number {
  return zone.fromLocal(startOfUnit(zone.toLocal(millis), unit), zone.offsetAt(millis));
}

function badMath(steps: string, advice: string): AnnalError {
  return new AnnalError('parse_exception', `cannot apply the date math [${steps}]: ${advice}`);
}
