import { parseMoment } from '#dates';
import { illegalArgument, unsupported } from '#errors';
import { parseByteSize, parseDuration } from '#notation';

/** Throws `illegal_argument_exception` unless the value suits the setting. */
export type ValueCheck = (value: string | string[], name: string) => void;

const MAX_INT = 2 ** 31 - 1;

/** Makes a check of a single value. */
export function scalar(check: (value: string, name: string) => unknown): ValueCheck {
  return (value, name) => {
    if (Array.isArray(value)) throw illegalArgument(`setting [${name}] takes one value, not a list`);
    check(value, name);
  };
}

export function oneOf(...choices: string[]): ValueCheck {
  return satisfying((value) => choices.includes(value.toLowerCase()), `one of ${choices.join(', ')}`);
}

export function integer(min = 0, max = MAX_INT): ValueCheck {
  const fits = (value: string): boolean => /^-?\d+$/.test(value) && +value >= min && +value <= max;
  return satisfying(fits, `a whole number from ${min} to ${max}`);
}

export function satisfying(fits: (value: string) => boolean, expected: string): ValueCheck {
  return scalar((value, name) => {
    if (!fits(value)) throw illegalArgument(`setting [${name}] must be ${expected}, not [${value}]`);
  });
}

/** For a feature that Annal lacks: only the value that turns it off is accepted. */
export function only(harmless: string): ValueCheck {
  return scalar((value, name) => {
    if (value !== harmless) throw unsupported(`the setting [${name}] with any value but [${harmless}]`);
  });
}

/** Date math from `now` would name another time whenever it was read. */
function isFixedMoment(value: string): boolean {
  try {
    return !value.startsWith('now') && Number.isSafeInteger(parseMoment(value, 0));
  } catch {
    return false;
  }
}

export const moment = satisfying(
  isFixedMoment,
  'a date before the year 2255, such as 2035-01-01, or epoch milliseconds',
);
export const anything: ValueCheck = () => {};
export const text = scalar(() => {});
export const flag = satisfying((value) => value === 'true' || value === 'false', 'true or false');
export const duration = scalar(parseDuration);
export const byteSize = scalar(parseByteSize);
