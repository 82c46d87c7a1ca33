import { AnnalError, isAnnalError } from '#errors';
import type { JsonObject } from '#json';
import type { DslObject } from '#query';

/** The type of the error for an option of an aggregation that cannot be read. */
export const OPTION_ERROR = 'x_content_parse_exception';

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

/** For a body that something else will check. */
export function takeWhole(options: DslObject): JsonObject {
  for (const key of options.remainingKeys()) options.value(key);
  return options.json;
}

/** A request that is well formed, but whose aggregations do not fit together or do not fit their fields. */
export function executionError(reason: string): AnnalError {
  return new AnnalError('aggregation_execution_exception', reason);
}
