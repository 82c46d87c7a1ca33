import { AnnalError } from '#errors';
import { formatMicros, type Micros } from '#events';
import type { BlockCache, Segment } from '#segments';

/**
 * Where a shard's sealed history lies. A generation is the versions that were superseded after the seal before it,
 * up to its own, so its time is all that a copy of the shard needs to make the same one.
 */
export interface Archive {
  /** When each generation that still exists was sealed, ascending. */
  readonly seals: readonly Micros[];
  /** The earliest time that is still whole: what was superseded by then has been deleted. 0 if nothing has. */
  readonly horizon: Micros;
  /** The first batch that the shard's log is sure to have still, or 0 if it has never been trimmed. */
  readonly trimmedTo: number;
  /** Opens the segments of the generation that was sealed at `until`. The caller releases them. */
  open(until: Micros, cache: BlockCache): Promise<Segment[]>;
  /** Whether that generation has its own copy of its segments by now, so that the shard can let go of them. */
  isKept(until: Micros): Promise<boolean>;
}

/** Of a shard that has no generations. */
export function noArchive(horizon: Micros = 0): Archive {
  return {
    seals: [],
    horizon,
    trimmedTo: 0,
    open: (until) => Promise.reject(missingGeneration(until)),
    isKept: () => Promise.resolve(false),
  };
}

export function missingGeneration(until: Micros): AnnalError {
  const reason = `the generation of history that was sealed at ${formatMicros(until)} is not there`;
  return new AnnalError('resource_not_found_exception', reason);
}
