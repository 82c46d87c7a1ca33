import { AnnalError } from '#errors';
import type { SourceObject } from '#json';

export const ACTIONS = ['index', 'create', 'update', 'delete'] as const;
export type Action = (typeof ACTIONS)[number];

/** One record of an input, as the item of a bulk request that it becomes. */
export interface Operation {
  /** Where the record begins in the input, from 1. */
  line: number;
  action: Action;
  /** What stands in the action line, such as `_id` and `routing`. */
  metadata: SourceObject;
  /** JSON text on one line. A delete has none. */
  body?: string;
}

/** Tells the user how something in the input was understood. */
export type Notify = (notice: string) => void;

export function badInput(line: number, cause: string): AnnalError {
  return new AnnalError('invalid_input_exception', `line ${line}: ${cause}`);
}
