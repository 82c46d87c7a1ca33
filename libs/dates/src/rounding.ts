import { addUnits, type CalendarUnit, HOUR, isWithinDay, MILLIS_IN, startOfUnit } from './calendar';
import { floorMod } from './instant';
import { TimeZone } from './time-zone';

/** Cuts time into the buckets of a date histogram. All times are milliseconds since 1970. */
export interface Rounding {
  /** The start of the bucket that holds this time. */
  round(millis: number): number;
  /** The start of the bucket after the one that starts at this time. */
  next(start: number): number;
}

export interface RoundingOptions {
  zone?: TimeZone;
  /** Milliseconds by which every bucket starts later. */
  offset?: number;
}

const UNIT_OF_INTERVAL = new Map<string, CalendarUnit>(
  (['year', 'quarter', 'month', 'week', 'day', 'hour', 'minute', 'second'] as const).flatMap((unit) => [
    [unit, unit],
    [unit === 'month' ? '1M' : `1${unit[0]}`, unit],
  ]),
);

/** Reads a `calendar_interval` such as `month` or `1M`. */
export function calendarUnitOf(interval: string): CalendarUnit | undefined {
  return UNIT_OF_INTERVAL.get(interval);
}

export function calendarRounding(unit: CalendarUnit, options: RoundingOptions = {}): Rounding {
  const { zone = TimeZone.UTC, offset = 0 } = options;
  if (isWithinDay(unit)) return fixedRounding(MILLIS_IN[unit], options);
  if (zone.isFixed && unit === 'day') return fixedRounding(MILLIS_IN.day, options);
  return shifted(new MidnightRounding(unit, zone), offset);
}

/** Buckets start where the wall clock is a multiple of `interval` milliseconds from 1970. */
export function fixedRounding(interval: number, options: RoundingOptions = {}): Rounding {
  const { zone = TimeZone.UTC, offset = 0 } = options;
  if (!zone.isFixed) return shifted(new WallClockRounding(interval, zone), offset);
  const origin = offset - zone.offsetAt(0);
  return {
    round: (millis) => Math.floor((millis - origin) / interval) * interval + origin,
    next: (start) => start + interval,
  };
}

function shifted(rounding: Rounding, offset: number): Rounding {
  if (offset === 0) return rounding;
  return {
    round: (millis) => rounding.round(millis - offset) + offset,
    next: (start) => rounding.next(start - offset) + offset,
  };
}

/** Days and longer units, which start at the first midnight of their first day. */
class MidnightRounding implements Rounding {
  /** The last bucket, since neighbouring rows mostly share one. */
  private start = NaN;
  private end = NaN;

  constructor(
    private readonly unit: CalendarUnit,
    private readonly zone: TimeZone,
  ) {}

  round(millis: number): number {
    if (millis >= this.start && millis < this.end) return this.start;
    const local = startOfUnit(this.zone.toLocal(millis), this.unit);
    this.start = this.zone.fromLocal(local);
    this.end = this.zone.fromLocal(addUnits(local, 1, this.unit));
    return this.start;
  }

  next(start: number): number {
    this.round(start);
    return this.end;
  }
}

/** Where the clocks go back a repeated time starts a bucket again, and a skipped start moves to the gap's end. */
class WallClockRounding implements Rounding {
  constructor(
    private readonly interval: number,
    private readonly zone: TimeZone,
  ) {}

  round(millis: number): number {
    for (;;) {
      const start = millis - floorMod(this.zone.toLocal(millis), this.interval);
      const change = this.zone.lastChange(start, millis);
      if (change === undefined) return start;
      const localStart = start + this.zone.offsetAt(millis);
      if (localStart > this.zone.toLocal(change - 1)) return change;
      millis = change - 1;
    }
  }

  next(start: number): number {
    const step = Math.min(this.interval, HOUR);
    let later = start + this.interval;
    while (this.round(later) <= start) later += step;
    let next = this.round(later);
    for (let earlier = this.round(next - 1); earlier > start; earlier = this.round(next - 1)) next = earlier;
    return next;
  }
}
