import {
  DAY,
  dateOf,
  daysInMonth,
  epochDayOf,
  firstWeekStart,
  HOUR,
  MINUTE,
  SECOND,
  weekdayOf,
  weekOf,
  type WeekRules,
} from '../calendar';
import { floorMod, type Instant, NANOS_PER_MILLI } from '../instant';
import { TimeZone } from '../time-zone';
import type { ParseOptions } from './layout';

/** The least and greatest value of each number that a pattern can hold. */
const RANGES = {
  era: [0, 1],
  year: [-292_275_054, 292_278_993],
  yearOfEra: [1, 292_278_993],
  weekYear: [-292_275_054, 292_278_993],
  quarter: [1, 4],
  month: [1, 12],
  week: [1, 53],
  day: [1, 31],
  dayOfYear: [1, 366],
  weekday: [1, 7],
  /** Counted from the locale's first day of the week. */
  localWeekday: [1, 7],
  dayPeriod: [0, 1],
  hour: [0, 23],
  clockHour: [1, 24],
  hourOfHalfDay: [0, 11],
  clockHourOfHalfDay: [1, 12],
  minute: [0, 59],
  second: [0, 59],
  nano: [0, 999_999_999],
  milliOfDay: [0, DAY - 1],
};

export type PartName = keyof typeof RANGES;
export type DateParts = Record<PartName, number> & { zone: TimeZone; millis: number };
export type ParsedParts = Partial<DateParts>;

export function isInRange(part: PartName, value: number): boolean {
  return value >= RANGES[part][0] && value <= RANGES[part][1];
}

export function partsOf({ millis, nanos }: Instant, zone: TimeZone, weeks: WeekRules): DateParts {
  const local = zone.toLocal(millis);
  const epochDay = Math.floor(local / DAY);
  const milliOfDay = floorMod(local, DAY);
  const { year, month, day } = dateOf(epochDay);
  const { weekYear, week } = weekOf(epochDay, weeks);
  const weekday = weekdayOf(epochDay);
  const hour = Math.floor(milliOfDay / HOUR);
  return {
    zone,
    millis,
    year,
    month,
    day,
    weekYear,
    week,
    weekday,
    hour,
    milliOfDay,
    era: year > 0 ? 1 : 0,
    yearOfEra: year > 0 ? year : 1 - year,
    quarter: Math.ceil(month / 3),
    dayOfYear: epochDay - epochDayOf(year, 1, 1) + 1,
    localWeekday: floorMod(weekday - weeks.firstDay, 7) + 1,
    dayPeriod: hour < 12 ? 0 : 1,
    clockHour: hour || 24,
    hourOfHalfDay: hour % 12,
    clockHourOfHalfDay: hour % 12 || 12,
    minute: Math.floor(milliOfDay / MINUTE) % 60,
    second: Math.floor(milliOfDay / SECOND) % 60,
    nano: (milliOfDay % SECOND) * NANOS_PER_MILLI + nanos,
  };
}

/** What is left out is taken from 1970-01-01. Gives nothing for a day that does not exist. */
export function instantOf(parts: ParsedParts, options: ParseOptions, weeks: WeekRules): Instant | undefined {
  const epochDay =
    parts.weekYear !== undefined && parts.month === undefined
      ? dayInWeekYear(parts.weekYear, parts, weeks)
      : dayInYear(parts);
  if (epochDay === undefined) return undefined;
  if (parts.weekday !== undefined && parts.day !== undefined && parts.weekday !== weekdayOf(epochDay))
    return undefined;
  const last = options.roundUp ? 1 : 0;
  const { minute = last * 59, second = last * 59, nano = last * 999_999_999 } = parts;
  const wholeSeconds = (hourOf(parts) ?? last * 23) * HOUR + minute * MINUTE + second * SECOND;
  const local = epochDay * DAY + (parts.milliOfDay ?? wholeSeconds + Math.floor(nano / NANOS_PER_MILLI));
  const zone = parts.zone ?? options.zone ?? TimeZone.UTC;
  return { millis: zone.fromLocal(local), nanos: nano % NANOS_PER_MILLI };
}

function dayInYear(parts: ParsedParts): number | undefined {
  const { era, yearOfEra, dayOfYear, quarter = 1, month = quarter * 3 - 2, day = 1 } = parts;
  const yearInEra = yearOfEra !== undefined && era === 0 ? 1 - yearOfEra : yearOfEra;
  const year = parts.year ?? yearInEra ?? parts.weekYear ?? 1970;
  if (dayOfYear === undefined)
    return day <= daysInMonth(year, month) ? epochDayOf(year, month, day) : undefined;
  const epochDay = epochDayOf(year, 1, dayOfYear);
  return epochDay < epochDayOf(year + 1, 1, 1) ? epochDay : undefined;
}

function dayInWeekYear(weekYear: number, parts: ParsedParts, weeks: WeekRules): number | undefined {
  const {
    week = 1,
    weekday = weeks.firstDay,
    localWeekday = floorMod(weekday - weeks.firstDay, 7) + 1,
  } = parts;
  const epochDay = firstWeekStart(weekYear, weeks) + (week - 1) * 7 + localWeekday - 1;
  return epochDay < firstWeekStart(weekYear + 1, weeks) ? epochDay : undefined;
}

function hourOf({
  hour,
  clockHour,
  hourOfHalfDay,
  clockHourOfHalfDay,
  dayPeriod,
}: ParsedParts): number | undefined {
  const ofHalfDay = hourOfHalfDay ?? clockHourOfHalfDay;
  if (ofHalfDay !== undefined) return (ofHalfDay % 12) + (dayPeriod ?? 0) * 12;
  return clockHour === undefined ? hour : clockHour % 24;
}
