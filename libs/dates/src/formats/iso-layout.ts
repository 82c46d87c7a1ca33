import { DAY, daysInMonth, epochDayOf, HOUR, MINUTE, SECOND } from '../calendar';
import { type Instant, NANOS_PER_MILLI } from '../instant';
import type { TimeZone } from '../time-zone';
import type { Layout, ParseOptions } from './layout';

const ZERO = 0x30;
const DATE_LENGTH = 'yyyy-MM-dd'.length;
const DATE_TIME_LENGTH = 'yyyy-MM-ddTHH:mm:ss'.length;

/** Reads the usual spellings of ISO 8601 by hand, since nearly every document has one, and hands on the rest. */
export class IsoLayout implements Layout {
  constructor(private readonly general: Layout) {}

  parse(text: string, options: ParseOptions): Instant | undefined {
    const usual = options.zone || options.roundUp ? undefined : parseUsual(text);
    return usual ?? this.general.parse(text, options);
  }

  print(instant: Instant, zone: TimeZone): string {
    return this.general.print(instant, zone);
  }
}

function parseUsual(text: string): Instant | undefined {
  if (text[4] !== '-' || text[7] !== '-') return undefined;
  const year = pairAt(text, 0) * 100 + pairAt(text, 2);
  const month = pairAt(text, 5);
  const day = pairAt(text, 8);
  if (!(year >= 0 && month >= 1 && month <= 12 && day >= 1 && day <= daysInMonth(year, month)))
    return undefined;
  const midnight = epochDayOf(year, month, day) * DAY;
  if (text.length === DATE_LENGTH) return { millis: midnight, nanos: 0 };

  if (text[10] !== 'T' || text[13] !== ':' || text[16] !== ':') return undefined;
  const hour = pairAt(text, 11);
  const minute = pairAt(text, 14);
  const second = pairAt(text, 17);
  if (!(hour < 24 && minute < 60 && second < 60)) return undefined;

  let at = DATE_TIME_LENGTH;
  let nano = 0;
  if (text[at] === '.') {
    for (let worth = 1e8; !Number.isNaN(digitAt(text, ++at)) && worth >= 1; worth /= 10) {
      nano += digitAt(text, at) * worth;
    }
    if (at === DATE_TIME_LENGTH + 1) return undefined;
  }
  const local =
    midnight + hour * HOUR + minute * MINUTE + second * SECOND + Math.floor(nano / NANOS_PER_MILLI);
  const offset = offsetAt(text, at);
  return Number.isNaN(offset) ? undefined : { millis: local - offset, nanos: nano % NANOS_PER_MILLI };
}

/** The offset with which the text ends, or NaN. */
function offsetAt(text: string, at: number): number {
  const rest = text.length - at;
  if (rest === 0 || (rest === 1 && text[at] === 'Z')) return 0;
  if (rest !== 6 || text[at + 3] !== ':' || (text[at] !== '+' && text[at] !== '-')) return NaN;
  const hours = pairAt(text, at + 1);
  const minutes = pairAt(text, at + 4);
  if (!(hours < 18 && minutes < 60)) return NaN;
  return (text[at] === '-' ? -1 : 1) * (hours * HOUR + minutes * MINUTE);
}

function pairAt(text: string, at: number): number {
  return digitAt(text, at) * 10 + digitAt(text, at + 1);
}

function digitAt(text: string, at: number): number {
  const digit = text.charCodeAt(at) - ZERO;
  return digit >= 0 && digit <= 9 ? digit : NaN;
}
