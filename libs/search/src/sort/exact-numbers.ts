import { illegalArgument } from '#errors';
import { type JsonValue, type Long, stringifyJson, toLong } from '#json';
import type { Point } from './sort-key';

const INTEGER = /^[+-]?\d{1,40}$/;

/** The number as a column holds it: the nearest double, and what that leaves over. */
export function pointOfNumber(number: Long): Point {
  const value = Number(number);
  return { value, residual: typeof number === 'bigint' ? Number(number - BigInt(value)) : 0 };
}

/** Reads a number that may be quoted, as the infinities are in a hit's `sort`. `what` is its name in the error. */
export function readNumber(json: JsonValue, what: string): Long {
  if (typeof json === 'number' || typeof json === 'bigint') return json;
  if (typeof json === 'string' && INTEGER.test(json)) return toLong(BigInt(json));
  if (typeof json === 'string' && json.trim() !== '' && !Number.isNaN(Number(json))) return Number(json);
  throw illegalArgument(`${what} must be a number, not [${stringifyJson(json)}]`);
}
