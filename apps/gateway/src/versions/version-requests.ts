import type { Long } from '#json';
import { ReadByIdParameters } from '../documents/read-parameters';
import { Choice, Integer, LongInteger, Text } from '../http';

/** Versions on a page of history: by default enough for most documents, and at most a search's result window. */
const DEFAULT_PAGE_SIZE = 100;
const MAX_PAGE_SIZE = 10_000;

export class HistoryParameters extends ReadByIdParameters {
  @Integer({ min: 0, max: MAX_PAGE_SIZE }) size: number = DEFAULT_PAGE_SIZE;
  @Choice(['asc', 'desc']) order: 'asc' | 'desc' = 'asc';
  /** A `_seq_no`. */
  @Integer({ min: -1, max: Number.MAX_SAFE_INTEGER }) after?: number;
}

export class DiffParameters extends ReadByIdParameters {
  /** Default: the version before `to`. */
  @LongInteger() from?: Long;
  /** Default: the last version. */
  @LongInteger() to?: Long;
}

export class RevertBody {
  @LongInteger() version?: Long;
  @Text() as_of?: string;
}
