import { HOUR, MINUTE, SECOND } from '../calendar';
import { TimeZone } from '../time-zone';
import { type DateParts, isInRange, type ParsedParts, type PartName } from './date-parts';

/** One piece of a date's text. */
export interface Element {
  /** Reads from `at` into `parts`, and gives the place after what it read, or `NO_MATCH`. */
  read(text: string, at: number, parts: ParsedParts): number;
  write(parts: DateParts): string;
  /** For a number: how many digits it takes. */
  readonly digits?: Digits;
}

export interface Digits {
  min: number;
  max: number;
  /** How many to leave for numbers of a fixed width that follow with no separator, as in `yyyyMMdd`. */
  reserved?: number;
}

const NO_MATCH = -1;

export function literal(expected: string): Element {
  return {
    read: (text, at) => (text.startsWith(expected, at) ? at + expected.length : NO_MATCH),
    write: () => expected,
  };
}

export function sequence(...elements: Element[]): Element {
  let reserved = 0;
  for (const { digits } of elements.toReversed()) {
    if (digits) digits.reserved = reserved;
    reserved = digits && digits.min === digits.max ? reserved + digits.min : 0;
  }
  return {
    read(text, at, parts) {
      for (let i = 0; i < elements.length && at !== NO_MATCH; i++) at = elements[i].read(text, at, parts);
      return at;
    },
    write: (parts) => elements.reduce((text, element) => text + element.write(parts), ''),
  };
}

/** Reads the first choice that fits, and writes the first. */
export function either(...choices: Element[]): Element {
  return {
    read(text, at, parts) {
      for (const choice of choices) {
        const tried: ParsedParts = {};
        const end = choice.read(text, at, tried);
        if (end === NO_MATCH) continue;
        Object.assign(parts, tried);
        return end;
      }
      return NO_MATCH;
    },
    write: (parts) => choices[0].write(parts),
  };
}

export function optional(...elements: Element[]): Element {
  return either(sequence(...elements), literal(''));
}

/** `base` is added to what is read: 2000 for a year of two digits. */
export function numeric(part: PartName, min: number, max = min, base = 0): Element {
  const digits: Digits = { min, max };
  return {
    digits,
    read(text, at, parts) {
      const end = endOfDigits(text, at, digits);
      const value = base + Number(text.slice(at, end));
      if (end === NO_MATCH || !isInRange(part, value)) return NO_MATCH;
      parts[part] = value;
      return end;
    },
    write: (parts) => pad(base ? Math.abs(parts[part]) % 100 : parts[part], min),
  };
}

/** With `plusWhenLong`, a year of more than `min` digits must have a sign, as ISO 8601 asks. */
export function signedYear(part: PartName, min: number, max: number, plusWhenLong: boolean): Element {
  const digits: Digits = { min, max };
  return {
    digits,
    read(text, at, parts) {
      const start = text[at] === '-' || text[at] === '+' ? at + 1 : at;
      const end = endOfDigits(text, start, digits);
      const value = Number(text.slice(at, end));
      if (end === NO_MATCH || !isInRange(part, value)) return NO_MATCH;
      if (text[at] !== '-' && (text[at] === '+') !== (plusWhenLong && end - start > min)) return NO_MATCH;
      parts[part] = value;
      return end;
    },
    write(parts) {
      const year = pad(Math.abs(parts[part]), min);
      if (parts[part] < 0) return `-${year}`;
      return plusWhenLong && year.length > min ? `+${year}` : year;
    },
  };
}

/** The digits after a second's decimal point. Trailing zeros past `min` are not written. */
export function fraction(min: number, max = min): Element {
  const digits: Digits = { min, max };
  return {
    digits,
    read(text, at, parts) {
      const end = endOfDigits(text, at, digits);
      if (end !== NO_MATCH) parts.nano = Number(text.slice(at, end)) * 10 ** (9 - (end - at));
      return end;
    },
    write: ({ nano }) => pad(nano, 9).slice(0, max).replace(/0+$/, '').padEnd(min, '0'),
  };
}

/** `first` is the value of the first name. */
export function named(part: PartName, names: string[], first: number): Element {
  const longestFirst = names.toSorted((a, b) => b.length - a.length);
  return {
    read(text, at, parts) {
      const name = longestFirst.find((candidate) => text.startsWith(candidate, at));
      if (name === undefined) return NO_MATCH;
      parts[part] = names.indexOf(name) + first;
      return at + name.length;
    },
    write: (parts) => names[parts[part] - first],
  };
}

export interface OffsetStyle {
  /** What stands for UTC, such as `Z`. Without it, UTC is written in digits. */
  zero?: string;
  separator: '' | ':';
  optionalMinutes?: boolean;
}

export function offset({ zero, separator, optionalMinutes }: OffsetStyle): Element {
  const sixtieths = `(?:${separator}[0-5]\\d)`;
  const shape = new RegExp(`[+-]\\d\\d${sixtieths}{${optionalMinutes ? 0 : 1},2}`, 'y');
  return {
    read(text, at, parts) {
      if (!zero || !text.startsWith(zero, at)) return readZone(shape, text, at, parts);
      parts.zone = TimeZone.UTC;
      return at + zero.length;
    },
    write({ zone, millis }) {
      const signed = zone.offsetAt(millis);
      if (signed === 0 && zero !== undefined) return zero;
      const size = Math.abs(signed);
      const fields = [size / HOUR, (size % HOUR) / MINUTE, (size % MINUTE) / SECOND].map(Math.floor);
      while (fields.at(-1) === 0 && fields.length > (optionalMinutes ? 1 : 2)) fields.pop();
      return (signed < 0 ? '-' : '+') + fields.map((field) => pad(field, 2)).join(separator);
    },
  };
}

const ZONE_ID = /(?:UTC|GMT|UT)?[+-]\d\d:\d\d(?::\d\d)?|[A-Z][A-Za-z_]*(?:\/[\w+-]+){0,2}/y;

/** A zone's name, or an offset with colons. */
export const zoneId: Element = {
  read: (text, at, parts) => readZone(ZONE_ID, text, at, parts),
  write: ({ zone }) => zone.id,
};

function readZone(shape: RegExp, text: string, at: number, parts: ParsedParts): number {
  shape.lastIndex = at;
  const id = shape.exec(text)?.[0];
  const zone = id && TimeZone.find(id);
  if (!zone) return NO_MATCH;
  parts.zone = zone;
  return at + id.length;
}

function endOfDigits(text: string, at: number, { min, max, reserved = 0 }: Digits): number {
  let end = at;
  while (end < at + max + reserved && text[end] >= '0' && text[end] <= '9') end++;
  return end - at < min ? NO_MATCH : Math.max(at + min, end - reserved);
}

function pad(value: number, width: number): string {
  return String(value).padStart(width, '0');
}
