import { AnnalError } from '#errors';
import { type Long, toLong } from '#json';
import { decimalFormat, RAW_FORMAT, type ValueFormat as StoredFormat } from '#mapping';
import type { Scalar } from '#query';
import type { Fields } from '../result';
import type { Key } from '../rows/key';

export interface FormatTraits {
  /** Whether whole keys are printed as doubles, as in `2.0`. */
  readonly isDouble?: boolean;
  readonly isDate?: boolean;
  /** Epoch milliseconds, for date math. */
  readonly now?: number;
}

/** Prints and parses keys and metrics. Aggregations count every date in milliseconds, however it is stored. */
export class ValueFormat {
  constructor(
    private readonly stored: StoredFormat,
    private readonly traits: FormatTraits = {},
  ) {}

  /** Whether numbers need no text beside them. */
  get isRaw(): boolean {
    return this.stored.isRaw;
  }

  print(key: Key): string {
    if (key === null) return 'null';
    if (this.isRaw) return typeof key === 'number' && this.traits.isDouble ? printAsJava(key) : String(key);
    if (typeof key === 'number' && !Number.isFinite(key)) return String(key);
    return String(this.stored.show(this.traits.isDate ? toMillis(Number(key)) : key));
  }

  /** For a metric or a bound, which is a double whatever the field's type. */
  printDouble(value: number): string {
    return this.isRaw ? printAsJava(value) : this.print(value);
  }

  /** The number under a name and, unless it is raw, its text beside it. */
  fieldsOf(name: string, value: number): Fields {
    return this.isRaw ? { [name]: value } : { [name]: value, [`${name}_as_string`]: this.print(value) };
  }

  parse(value: Scalar): Key {
    return this.stored.read(value, { now: (this.traits.now ?? 0) * 1000 });
  }
}

const MAX_LONG = 2n ** 63n - 1n;

/** A sum of dates may be beyond every calendar, and then prints as the last time that 64 bits can hold. */
function toMillis(value: number): Long {
  return Math.abs(value) < MAX_LONG ? Math.trunc(value) : BigInt(Math.sign(value)) * MAX_LONG;
}

/** Keeps every digit of a whole number, and the fraction of any other, whatever the field's type. */
export const RAW_NUMBERS: StoredFormat = {
  ...RAW_FORMAT,
  read(value): Long {
    const text = String(value).trim();
    if (/^[+-]?\d{1,20}$/.test(text)) return toLong(BigInt(text));
    if (text !== '' && !Number.isNaN(Number(text))) return Number(text);
    throw new AnnalError('number_format_exception', `[${text}] is not a number`);
  },
};

export const RAW = new ValueFormat(RAW_NUMBERS);

/** For a decimal pattern such as `#,##0.00`. */
export function patternFormat(pattern: string | undefined): ValueFormat {
  return pattern === undefined ? RAW : new ValueFormat(decimalFormat(pattern));
}

/** Keys such as `50.0` and `1.0E7-*` are looked up by clients, so they are spelt as OpenSearch spells them. */
function printAsJava(value: number): string {
  if (!Number.isFinite(value)) return String(value);
  const withPoint = (digits: string): string => (digits.includes('.') ? digits : `${digits}.0`);
  const size = Math.abs(value);
  if (size === 0 || (size >= 1e-3 && size < 1e7)) return withPoint(String(value));
  const [digits, exponent] = value.toExponential().split('e');
  return `${withPoint(digits)}E${Number(exponent)}`;
}
