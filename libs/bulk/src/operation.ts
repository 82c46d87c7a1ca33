import type { AnnalError, ErrorDescription } from '#errors';
import type { IndexMetadata } from '#metadata';
import type { Write, Written } from '#shard';
import type { SourceFilter } from '#source';

/** A write as a client asks for it, before its index and shard are known. */
export interface Operation {
  /** An index, alias or data stream, which may not exist yet. */
  target: string;
  write: Write;
  requireAlias?: boolean;
  /** What an update is to return of its result. */
  sourceFilter?: SourceFilter;
  /** Set if it is already known to fail. It keeps its place among the outcomes. */
  refusal?: AnnalError;
}

export type Outcome =
  | { written: Written; index: IndexMetadata; shard: number; routing?: string; error?: undefined }
  /** `index` is unset if the operation failed before one was found. */
  | { error: ErrorDescription; index?: IndexMetadata };
