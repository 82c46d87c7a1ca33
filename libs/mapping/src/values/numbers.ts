import { AnnalError } from '#errors';
import { type JsonValue, type Long, type RawNumber, stringifyJson, toLong } from '#json';

const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?$/;
/** Java reads these too. */
const JAVA_DOUBLE = /^[+-]?(?:NaN|Infinity)$|\d[dfDF]$/;
/** Longer integers are beyond every field type, so their exact digits do not matter. */
const MAX_EXACT_DIGITS = 25;

/** A number as its whole part, cut toward zero, and the sign of the fraction that was cut off. */
export interface SplitNumber {
  whole: Long;
  fractionSign: number;
}

/** Throws `number_format_exception`. */
export function readDouble(value: JsonValue | RawNumber): number {
  if (typeof value === 'number') return value;
  const text = textOf(value);
  if (DECIMAL.test(text) || (JAVA_DOUBLE.test(text) && /[Ny]$/.test(text))) return Number(text);
  if (JAVA_DOUBLE.test(text) && DECIMAL.test(text.slice(0, -1))) return Number(text.slice(0, -1));
  throw notANumber(text);
}

/** Keeps all 64 bits. Throws `number_format_exception`. */
export function splitNumber(value: JsonValue | RawNumber): SplitNumber {
  const text = textOf(value);
  const match = DECIMAL.exec(text);
  if (!match) throw notANumber(text);
  const [, sign, integer, fraction = '', exponent = '0'] = match;
  const digits = (integer + fraction).replace(/^0+/, '');
  const wholeDigits = digits === '' ? 0 : Math.max(0, digits.length - fraction.length + Number(exponent));
  if (wholeDigits > MAX_EXACT_DIGITS) return { whole: Number(`${sign}Infinity`), fractionSign: 0 };
  return {
    whole: toLong(BigInt(`${sign}0${digits.slice(0, wholeDigits).padEnd(wholeDigits, '0')}`)),
    fractionSign: /[1-9]/.test(digits.slice(wholeDigits)) ? Number(`${sign}1`) : 0,
  };
}

export function addToLong(value: Long, step: number): Long {
  return Number.isFinite(Number(value)) ? toLong(BigInt(value) + BigInt(step)) : value;
}

/** The neighbouring double, above for a step of 1 and below for -1. */
export function nextDouble(value: number, step: 1 | -1): number {
  if (value === 0) return step * Number.MIN_VALUE;
  if (value === step * Infinity) return value;
  const double = Float64Array.of(value);
  new BigInt64Array(double.buffer)[0] += BigInt(value > 0 ? step : -step);
  return double[0];
}

const MAX_HALF_FLOAT = 65_504;

/** The nearest 16-bit float, with ties to even. */
export function roundToHalfFloat(value: number): number {
  const float = Math.fround(value);
  if (float === 0 || !Number.isFinite(float)) return float;
  const spacing = 2 ** (Math.max(Math.floor(Math.log2(Math.abs(float))), -14) - 10);
  let steps = Math.round(float / spacing);
  if (steps - float / spacing === 0.5 && steps % 2 !== 0) steps--;
  return Math.abs(steps * spacing) > MAX_HALF_FLOAT ? float * Infinity : steps * spacing;
}

/** The double with the fewest digits that gives the same 32-bit float: 1.1 for 1.100000023841858. */
export function shortestFloat(value: number): number {
  const float = Math.fround(value);
  for (let digits = 6; digits <= 9; digits++) {
    const candidate = Number(float.toPrecision(digits));
    if (Math.fround(candidate) === float) return candidate;
  }
  return float;
}

function textOf(value: JsonValue | RawNumber): string {
  return typeof value === 'object' ? stringifyJson(value) : String(value).trim();
}

function notANumber(text: string): AnnalError {
  return new AnnalError('number_format_exception', `[${text}] is not a number`);
}
