import { illegalArgument } from '#errors';
import { isJsonObject, type JsonObject, type JsonValue, stringifyJson } from '#json';
import { mappingError } from '../mapping-error';

/** Checks a parameter's value and gives its normal form. `label` is what an error calls the parameter. */
export type Reader<T extends JsonValue = JsonValue> = (value: JsonValue, label: string) => T;

export const flag: Reader<boolean> = (value, label) => {
  if (value === true || value === 'true') return true;
  if (value === false || value === 'false') return false;
  throw illegalArgument(`${label} must be true or false, not ${stringifyJson(value)}`);
};

export const scalar: Reader = (value, label) => {
  if (typeof value !== 'object') return value;
  throw mappingError(`${label} must be a single value, not ${stringifyJson(value)}`);
};

export const text: Reader<string> = (value, label) => String(scalar(value, label));

export const texts: Reader<string[]> = (value, label) =>
  (Array.isArray(value) ? value : [value]).map((item) => text(item, label));

export const decimal: Reader<number> = (value, label) => {
  const number = Number(text(value, label) || NaN);
  if (Number.isFinite(number) && number >= 0) return number;
  throw illegalArgument(`${label} must be a number that is not negative, not ${stringifyJson(value)}`);
};

export const count: Reader<number> = (value, label) => {
  const number = Math.trunc(decimal(value, label));
  if (number < 2 ** 31) return number;
  throw illegalArgument(`${label} must be less than ${2 ** 31}`);
};

export const object: Reader<JsonObject> = (value, label) => {
  if (isJsonObject(value)) return value;
  throw mappingError(`${label} must be an object, not ${stringifyJson(value)}`);
};

export function oneOf<T extends string>(...choices: T[]): Reader<T> {
  return (value, label) => {
    const choice = choices.find((candidate) => candidate === value);
    if (choice !== undefined) return choice;
    throw mappingError(`${label} must be one of [${choices.join(', ')}], not ${stringifyJson(value)}`);
  };
}

/** An object with no keys but these, which come out in this order. */
export function shape(readers: Record<string, Reader>): Reader<JsonObject> {
  return (value, label) => {
    const given = object(value, label);
    const unknown = Object.keys(given).find((key) => !Object.hasOwn(readers, key));
    if (unknown !== undefined) {
      throw mappingError(
        `${label} has the unsupported parameter [${unknown}]; it takes [${Object.keys(readers).join(', ')}]`,
      );
    }
    const present = Object.entries(readers).filter(([key]) => given[key] !== undefined);
    return Object.fromEntries(present.map(([key, read]) => [key, read(given[key], `[${key}] of ${label}`)]));
  };
}
