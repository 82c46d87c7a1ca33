import { AnnalError, isAnnalError } from '#errors';
import type { JsonObject } from '#json';
import { type DslObject, OPTION_ERROR } from '#query';

/** Reads an option with `read`, and reports any refusal as an `OPTION_ERROR`. */
export function checked<T>(read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!isAnnalError(error) || error.type === OPTION_ERROR) throw error;
    throw new AnnalError(OPTION_ERROR, error.message, {}, error);
  }
}

export function readInteger(options: DslObject, key: string, min: number): number | undefined {
  return checked(() => options.integer(key, min));
}

export function readChoice<const T extends string>(
  options: DslObject,
  key: string,
  choices: readonly T[],
): T | undefined {
  return checked(() => options.oneOf(key, choices));
}

/** For a body that something else will check. */
export function takeWhole(options: DslObject): JsonObject {
  for (const key of options.remainingKeys()) options.value(key);
  return options.json;
}

/** A request that is well formed, but whose aggregations do not fit together or do not fit their fields. */
export function executionError(reason: string): AnnalError {
  return new AnnalError('aggregation_execution_exception', reason);
}
