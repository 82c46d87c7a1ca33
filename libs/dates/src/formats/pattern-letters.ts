import { TimeZone } from '../time-zone';
import type { PartName } from './date-parts';
import {
  either,
  type Element,
  fraction,
  literal,
  named,
  numeric,
  offset,
  sequence,
  signedYear,
  zoneId,
} from './elements';
import type { DateLocale, NameWidth } from './locale';

/** Makes the element for a run of one letter, or nothing if the letter cannot stand that many times. */
type Letter = (count: number, locale: DateLocale) => Element | undefined;

const MAX_DIGITS = 19;
const QUARTER_NAMES = ['1st quarter', '2nd quarter', '3rd quarter', '4th quarter'];

/** Abbreviations name a zone, not an offset: as in Java, `PST` in July is summer time. */
const ZONE_ABBREVIATIONS: [string[], string][] = [
  [['EST', 'EDT'], 'America/New_York'],
  [['CST', 'CDT'], 'America/Chicago'],
  [['MST', 'MDT'], 'America/Denver'],
  [['PST', 'PDT'], 'America/Los_Angeles'],
  [['CEST', 'CET'], 'Europe/Paris'],
  [['EEST', 'EET'], 'Europe/Bucharest'],
  [['AEST', 'AEDT'], 'Australia/Sydney'],
  [['BST'], 'Europe/London'],
  [['JST'], 'Asia/Tokyo'],
];

/** The letters of `java.time.format.DateTimeFormatter`. */
export const PATTERN_LETTERS: Record<string, Letter | undefined> = {
  G: (count, locale) => named('era', locale.names('era', widthOf(count)), 0),
  u: year('year'),
  y: year('yearOfEra'),
  Y: year('weekYear'),
  Q: quarter,
  q: quarter,
  M: month(false),
  L: month(true),
  w: twoDigits('week'),
  d: twoDigits('day'),
  D: (count) => (count <= 3 ? numeric('dayOfYear', count, 3) : undefined),
  E: weekdayName,
  e: localWeekday,
  c: localWeekday,
  a: (count, locale) => (count === 1 ? named('dayPeriod', locale.names('dayPeriod', 'short'), 0) : undefined),
  H: twoDigits('hour'),
  k: twoDigits('clockHour'),
  K: twoDigits('hourOfHalfDay'),
  h: twoDigits('clockHourOfHalfDay'),
  m: twoDigits('minute'),
  s: twoDigits('second'),
  S: (count) => (count <= 9 ? fraction(count) : undefined),
  n: (count) => numeric('nano', count, MAX_DIGITS),
  A: (count) => numeric('milliOfDay', count, MAX_DIGITS),
  V: (count) => (count === 2 ? zoneId : undefined),
  z: zoneName,
  O: (count) => (count === 4 ? offsetFromGmt() : undefined),
  X: (count) => isoOffset(count, 'Z'),
  x: (count) => isoOffset(count),
  Z(count) {
    if (count === 4) return offsetFromGmt();
    return count < 4 ? offset({ separator: '' }) : isoOffset(count, 'Z');
  },
};

function widthOf(count: number): NameWidth {
  if (count <= 3) return 'short';
  return count === 4 ? 'long' : 'narrow';
}

function twoDigits(part: PartName): Letter {
  return (count) => (count <= 2 ? numeric(part, count, count === 1 ? MAX_DIGITS : 2) : undefined);
}

function year(part: PartName): Letter {
  return (count) =>
    count === 2 ? numeric(part, 2, 2, 2000) : signedYear(part, count, MAX_DIGITS, count >= 4);
}

function month(standsAlone: boolean): Letter {
  return (count, locale) =>
    twoDigits('month')(count, locale) ??
    named('month', locale.names('month', widthOf(count), standsAlone), 1);
}

function quarter(count: number): Element {
  if (count <= 2) return numeric('quarter', count);
  if (count === 4) return named('quarter', QUARTER_NAMES, 1);
  return sequence(literal(count === 3 ? 'Q' : ''), numeric('quarter', 1));
}

function weekdayName(count: number, locale: DateLocale): Element {
  return named('weekday', locale.names('weekday', widthOf(count)), 1);
}

function localWeekday(count: number, locale: DateLocale): Element {
  return count <= 2 ? numeric('localWeekday', count) : weekdayName(count, locale);
}

function isoOffset(count: number, zero?: string): Element | undefined {
  if (count > 5) return undefined;
  return offset({ zero, separator: count === 3 || count === 5 ? ':' : '', optionalMinutes: count === 1 });
}

function offsetFromGmt(): Element {
  const digits = offset({ zero: '', separator: ':' });
  return either(sequence(literal('GMT'), digits), { ...zoneId, write: () => '' });
}

function zoneName(count: number, locale: DateLocale): Element {
  return {
    read(text, at, parts) {
      for (const [abbreviations, id] of ZONE_ABBREVIATIONS) {
        const found = abbreviations.find((abbreviation) => text.startsWith(abbreviation, at));
        if (found === undefined) continue;
        parts.zone = TimeZone.of(id);
        return at + found.length;
      }
      return zoneId.read(text, at, parts);
    },
    write: ({ zone, millis }) =>
      zone.isFixed ? zone.id : locale.zoneName(zone.id, millis, count < 4 ? 'short' : 'long'),
  };
}
