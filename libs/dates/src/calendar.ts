import { floorMod } from './instant';

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** The proleptic Gregorian calendar repeats after 400 years. */
const DAYS_PER_ERA = 146_097;
/** From 1 March of the year 0, where the sums below start so that a leap day ends its year, to 1970. */
const DAYS_TO_EPOCH = 719_468;

export type CalendarUnit = 'year' | 'quarter' | 'month' | 'week' | 'day' | 'hour' | 'minute' | 'second';

const MONTHS_IN = { year: 12, quarter: 3, month: 1 };
export const MILLIS_IN = { week: 7 * DAY, day: DAY, hour: HOUR, minute: MINUTE, second: SECOND };

export interface CalendarDate {
  year: number;
  /** From 1. */
  month: number;
  day: number;
}

/** How weeks are numbered: their first day (Monday is 1), and how many days of the year its first week needs. */
export interface WeekRules {
  firstDay: number;
  minimalDays: number;
}

export const ISO_WEEKS: WeekRules = { firstDay: 1, minimalDays: 4 };

export function daysInMonth(year: number, month: number): number {
  if (month !== 2) return month === 4 || month === 6 || month === 9 || month === 11 ? 30 : 31;
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28;
}

/** Days since 1970. */
export function epochDayOf(year: number, month: number, day: number): number {
  const marchYear = month <= 2 ? year - 1 : year;
  const era = Math.floor(marchYear / 400);
  const yearOfEra = marchYear - era * 400;
  const dayOfYear = (((153 * (month > 2 ? month - 3 : month + 9) + 2) / 5) | 0) + day - 1;
  const leapDays = (yearOfEra >> 2) - ((yearOfEra / 100) | 0);
  return era * DAYS_PER_ERA + yearOfEra * 365 + leapDays + dayOfYear - DAYS_TO_EPOCH;
}

export function dateOf(epochDay: number): CalendarDate {
  const era = Math.floor((epochDay + DAYS_TO_EPOCH) / DAYS_PER_ERA);
  const dayOfEra = epochDay + DAYS_TO_EPOCH - era * DAYS_PER_ERA;
  const leapDays = ((dayOfEra / 1460) | 0) - ((dayOfEra / 36_524) | 0) + ((dayOfEra / 146_096) | 0);
  const yearOfEra = ((dayOfEra - leapDays) / 365) | 0;
  const dayOfYear = dayOfEra - (yearOfEra * 365 + (yearOfEra >> 2) - ((yearOfEra / 100) | 0));
  const sinceMarch = ((5 * dayOfYear + 2) / 153) | 0;
  const month = sinceMarch < 10 ? sinceMarch + 3 : sinceMarch - 9;
  const day = dayOfYear - (((153 * sinceMarch + 2) / 5) | 0) + 1;
  return { year: era * 400 + yearOfEra + (month <= 2 ? 1 : 0), month, day };
}

/** Monday is 1 and Sunday 7. */
export function weekdayOf(epochDay: number): number {
  return floorMod(epochDay + 3, 7) + 1;
}

/** The day on which week 1 of a week-based year starts. */
export function firstWeekStart(year: number, { firstDay, minimalDays }: WeekRules): number {
  const surelyInWeek = epochDayOf(year, 1, minimalDays);
  return surelyInWeek - floorMod(weekdayOf(surelyInWeek) - firstDay, 7);
}

export function weekOf(epochDay: number, rules: WeekRules): { weekYear: number; week: number } {
  let weekYear = dateOf(epochDay).year + 1;
  for (let back = 0; back < 2 && firstWeekStart(weekYear, rules) > epochDay; back++) weekYear--;
  return { weekYear, week: Math.floor((epochDay - firstWeekStart(weekYear, rules)) / 7) + 1 };
}

/** Rounds a wall-clock time, in milliseconds, down to the start of its unit. Weeks start on Monday. */
export function startOfUnit(local: number, unit: CalendarUnit): number {
  const epochDay = Math.floor(local / DAY);
  if (unit === 'week') return (epochDay - weekdayOf(epochDay) + 1) * DAY;
  if (!isCountedInMonths(unit)) return local - floorMod(local, MILLIS_IN[unit]);
  const { year, month } = dateOf(epochDay);
  return epochDayOf(year, month - ((month - 1) % MONTHS_IN[unit]), 1) * DAY;
}

/** Moves a wall-clock time. A day that the target month lacks becomes its last. */
export function addUnits(local: number, count: number, unit: CalendarUnit): number {
  if (!isCountedInMonths(unit)) return local + count * MILLIS_IN[unit];
  const date = dateOf(Math.floor(local / DAY));
  const months = date.year * 12 + date.month - 1 + count * MONTHS_IN[unit];
  const year = Math.floor(months / 12);
  const month = months - year * 12 + 1;
  return epochDayOf(year, month, Math.min(date.day, daysInMonth(year, month))) * DAY + floorMod(local, DAY);
}

/** Whether the unit is a length of time, where the others follow the wall clock when it is changed. */
export function isWithinDay(unit: CalendarUnit): unit is 'hour' | 'minute' | 'second' {
  return unit === 'hour' || unit === 'minute' || unit === 'second';
}

function isCountedInMonths(unit: CalendarUnit): unit is keyof typeof MONTHS_IN {
  return unit === 'month' || unit === 'year' || unit === 'quarter';
}
