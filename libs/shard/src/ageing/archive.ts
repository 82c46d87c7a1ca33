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
  /** Opens the segments of the generation that was sealed at `until`. The caller releases them. */
  open(until: Micros, cache: BlockCache): Promise<Segment[]>;
  /** Resolves once that generation has its own copy of its segments, and rejects if it has none for now. */
  confirmKept(until: Micros): Promise<void>;
}

/** Of a shard that has no generations. */
export function noArchive(horizon: Micros = 0): Archive {
  const missing = (until: Micros): Promise<never> => Promise.reject(missingGeneration(until));
  return { seals: [], horizon, open: missing, confirmKept: missing };
}

export function missingGeneration(until: Micros): AnnalError {
  const reason = `the generation of history that was sealed at ${formatMicros(until)} is not there`;
  return new AnnalError('resource_not_found_exception', reason);
}

export function historyExpired(horizon: Micros): AnnalError {
  const earliest = formatMicros(horizon);
  return new AnnalError(
    'history_expired_exception',
    `this read needs history that has been deleted; the earliest time that is still whole is ${earliest}`,
    { earliest_time: earliest },
  );
}
