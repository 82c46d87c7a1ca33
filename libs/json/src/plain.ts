import { toLong } from './long';
import { parseSource } from './parser';
import { RawNumber, type SourceValue } from './source-value';

/** JSON as plain data, for requests and metadata. An integer that a double cannot hold is a `bigint`. */
export type JsonValue = null | boolean | string | number | bigint | JsonValue[] | JsonObject;
export interface JsonObject {
  [key: string]: JsonValue;
}

/** Longer integers are beyond every field type, and slow to turn into a `bigint`. */
const MAX_INTEGER_DIGITS = 40;

/** Parses strict JSON into plain data. Throws `json_parse_exception`. */
export function parseJson(text: string): JsonValue {
  return toPlain(parseSource(text));
}

export function toPlain(value: SourceValue): JsonValue {
  if (value instanceof Map) return Object.fromEntries([...value].map(([key, item]) => [key, toPlain(item)]));
  if (Array.isArray(value)) return value.map(toPlain);
  if (!(value instanceof RawNumber)) return value;
  return value.isInteger && value.text.length <= MAX_INTEGER_DIGITS
    ? toLong(BigInt(value.text))
    : Number(value.text);
}

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Reads a key that a user chose, which may be `constructor` or `__proto__`. */
export function getOwn<T>(object: Readonly<Record<string, T>>, key: string): T | undefined {
  return Object.hasOwn(object, key) ? object[key] : undefined;
}

/** Writes a key that a user chose, which may be `__proto__`. */
export function setOwn<T>(object: Record<string, T>, key: string, value: T): void {
  if (key !== '__proto__') object[key] = value;
  else Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });
}
