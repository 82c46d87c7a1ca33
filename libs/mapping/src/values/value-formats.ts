import { illegalArgument } from '#errors';
import { type JsonValue, type Long, stringifyJson } from '#json';
import type { ValueFormat } from '../field-type';
import { formatIp, parseIp } from './ip';
import { readDouble, shortestFloat, splitNumber } from './numbers';

/** Shows numbers as they are. */
export const RAW_FORMAT: ValueFormat = { isRaw: true, show: (stored) => stored, read: readNumber };

export const TERM_FORMAT: ValueFormat = { isRaw: true, show: (stored) => stored, read: readText };

/** Shows a 32-bit float without the digits that widening it adds. */
export const FLOAT_FORMAT: ValueFormat = {
  isRaw: true,
  show: (stored) => shortestFloat(Number(stored)),
  read: (value) => Math.fround(readDouble(value)),
};

export const BOOLEAN_FORMAT: ValueFormat = {
  isRaw: false,
  show: (stored) => stored !== 0,
  read: (value) => (value === 0 || value === 1 ? value : readBoolean(value)),
};

export const IP_FORMAT: ValueFormat = {
  isRaw: false,
  show: (stored) => formatIp(String(stored)),
  read: (value) => parseIp(readText(value)),
};

/** Bytes are stored as hexadecimal, which sorts as they do. */
export const BINARY_FORMAT: ValueFormat = {
  isRaw: false,
  show: (stored) => Buffer.from(String(stored), 'hex').toString('base64'),
  read: (value) => Buffer.from(readText(value), 'base64').toString('hex'),
};

export function readText(value: JsonValue): string {
  if (typeof value !== 'object') return String(value);
  throw illegalArgument(`expected a single value, but got ${stringifyJson(value)}`);
}

export function readBoolean(value: JsonValue): 0 | 1 {
  if (value === true || value === 'true') return 1;
  if (value === false || value === 'false') return 0;
  throw illegalArgument(`${stringifyJson(value)} is not a boolean; use true or false`);
}

export function readNumber(value: JsonValue): Long {
  if (typeof value === 'bigint') return value;
  return typeof value === 'string' && /^-?\d+$/.test(value) ? splitNumber(value).whole : readDouble(value);
}
