import {
  either,
  type Element,
  fraction,
  literal,
  numeric,
  offset,
  optional,
  sequence,
  signedYear,
  zoneId,
} from './elements';
import type { PartName } from './date-parts';
import { EpochLayout } from './epoch-layout';
import { IsoLayout } from './iso-layout';
import type { Layout } from './layout';
import { PatternLayout } from './pattern-layout';

/**
 * Named formats are spelt in a shorthand with one character to a field, since Java's patterns cannot say "one or
 * two digits". `f` is a fraction, `Z` a zone, brackets hold what is optional, and the rest is plain text.
 */
const FIELDS: Record<string, { part: PartName; width: number } | undefined> = {
  y: { part: 'year', width: 4 },
  x: { part: 'weekYear', width: 4 },
  M: { part: 'month', width: 2 },
  d: { part: 'day', width: 2 },
  D: { part: 'dayOfYear', width: 3 },
  w: { part: 'week', width: 2 },
  e: { part: 'weekday', width: 1 },
  H: { part: 'hour', width: 2 },
  m: { part: 'minute', width: 2 },
  s: { part: 'second', width: 2 },
};

const OPTIONAL_TIME = 'y[-M[-d]][T[H[:m[:s[,f]]][Z]]]';

/** Each also has a `strict_` form, which wants every number in its full width. */
const SEPARATED = new Map(
  Object.entries({
    date: 'y-M-d',
    date_hour: 'y-M-dTH',
    date_hour_minute: 'y-M-dTH:m',
    date_hour_minute_second: 'y-M-dTH:m:s',
    date_hour_minute_second_fraction: 'y-M-dTH:m:s.f',
    date_hour_minute_second_millis: 'y-M-dTH:m:s.f',
    date_optional_time: OPTIONAL_TIME,
    date_time: 'y-M-dTH:m:s[.f]Z',
    date_time_no_millis: 'y-M-dTH:m:s[Z]',
    hour: 'H',
    hour_minute: 'H:m',
    hour_minute_second: 'H:m:s',
    hour_minute_second_fraction: 'H:m:s.f',
    hour_minute_second_millis: 'H:m:s.f',
    ordinal_date: 'y-D',
    ordinal_date_time: 'y-DTH:m:s[.f]Z',
    ordinal_date_time_no_millis: 'y-DTH:m:sZ',
    time: 'H:m:s.fZ',
    time_no_millis: 'H:m:sZ',
    t_time: 'TH:m:s.fZ',
    t_time_no_millis: 'TH:m:sZ',
    week_date: 'x-Ww-e',
    week_date_time: 'x-Ww-eTH:m:s.fZ',
    week_date_time_no_millis: 'x-Ww-eTH:m:sZ',
    weekyear: 'x',
    weekyear_week: 'x-Ww',
    weekyear_week_day: 'x-Ww-e',
    year: 'y',
    year_month: 'y-M',
    year_month_day: 'y-M-d',
    basic_week_date: 'xWwe',
    basic_week_date_time: 'xWweTHms.fZ',
    basic_week_date_time_no_millis: 'xWweTHmsZ',
  }),
);

/** These have one form, in which every number has its full width. */
const FULL_WIDTH = new Map(
  Object.entries({
    basic_date: 'yMd',
    basic_date_time: 'yMdTHms.fZ',
    basic_date_time_no_millis: 'yMdTHmsZ',
    basic_ordinal_date: 'yD',
    basic_ordinal_date_time: 'yDTHms.fZ',
    basic_ordinal_date_time_no_millis: 'yDTHmsZ',
    basic_time: 'Hms.fZ',
    basic_time_no_millis: 'HmsZ',
    basic_t_time: 'THms.fZ',
    basic_t_time_no_millis: 'THmsZ',
    strict_date_optional_time_nanos: OPTIONAL_TIME,
    iso8601: OPTIONAL_TIME,
    rfc3339_lenient: 'y[-M[-d[TH:m[:s[,f]]Z]]]',
  }),
);

const EPOCH_DECIMALS = new Map<string, 3 | 6 | 9>([
  ['epoch_second', 9],
  ['epoch_millis', 6],
  ['epoch_micros', 3],
]);

const WRITES_NANOS = /_nanos$|^strict_date_time$|^(?:strict_)?ordinal_date_time$/;
const WRITTEN_ZONE = offset({ zero: 'Z', separator: ':' });
const ANY_ZONE = either(zoneId, offset({ separator: '', optionalMinutes: true }));

/** One of OpenSearch's built-in formats, also by its old name in camel case. */
export function namedLayout(givenName: string): Layout | undefined {
  const name = givenName.replace(/(?<=[a-z]\w*)[A-Z]/g, (capital) => `_${capital.toLowerCase()}`);
  const decimals = EPOCH_DECIMALS.get(name);
  if (decimals) return new EpochLayout(decimals);
  const shorthand = FULL_WIDTH.get(name) ?? SEPARATED.get(name.replace(/^strict_/, ''));
  if (shorthand === undefined) return undefined;
  const lenient = SEPARATED.has(name) && !name.startsWith('basic_');
  const reader = expand([...shorthand], (symbol) => readerOf(symbol, lenient, shorthand));
  const writer = expand([...shorthand], (symbol) => writerOf(symbol, WRITES_NANOS.test(name)));
  const layout = new PatternLayout(reader, writer);
  return shorthand === OPTIONAL_TIME ? new IsoLayout(layout) : layout;
}

/** Consumes symbols up to the bracket that closes the current section. */
function expand(symbols: string[], elementOf: (symbol: string) => Element): Element {
  const elements: Element[] = [];
  for (let symbol = symbols.shift(); symbol && symbol !== ']'; symbol = symbols.shift()) {
    elements.push(symbol === '[' ? optional(expand(symbols, elementOf)) : elementOf(symbol));
  }
  return sequence(...elements);
}

function readerOf(symbol: string, lenient: boolean, shorthand: string): Element {
  if (symbol === 'f') return fraction(1, 9);
  if (symbol === 'Z') return ANY_ZONE;
  if (symbol === ',') return either(literal('.'), literal(','));
  const field = FIELDS[symbol];
  if (!field) return literal(symbol);
  const { part, width } = field;
  if (width < 4) return numeric(part, lenient ? 1 : width, width);
  // Where all but the year is optional, a long one would swallow epoch milliseconds.
  if (lenient) return signedYear(part, 1, shorthand === OPTIONAL_TIME ? 5 : 9, false);

  return signedYear(part, 4, shorthand === OPTIONAL_TIME ? 4 : 10, true);
}

function writerOf(symbol: string, withNanos: boolean): Element {
  if (symbol === 'f') return fraction(3, withNanos ? 9 : 3);
  if (symbol === 'Z') return WRITTEN_ZONE;
  const field = FIELDS[symbol];
  if (!field) return literal(symbol === ',' ? '.' : symbol);
  return field.width < 4 ? numeric(field.part, field.width) : signedYear(field.part, 4, 10, true);
}
