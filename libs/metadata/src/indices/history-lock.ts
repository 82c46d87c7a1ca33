import { parseMoment } from '#dates';
import { AnnalError, illegalArgument } from '#errors';
import { formatMicros, type Micros, type Settings } from '#events';
import type { IndexMetadata } from '../state/index-metadata';

const LOCKED_UNTIL = 'index.history.locked_until';

/** The time before which none of the index's history may be destroyed, or 0 if it has no lock. */
export function lockedUntil(index: IndexMetadata): Micros {
  return lockIn(index.definition.settings);
}

/** Throws `history_locked_exception` while the index's lock holds. */
export function checkUnlocked(index: IndexMetadata, now: Micros): void {
  const until = lockedUntil(index);
  if (now >= until) return;
  throw new AnnalError(
    'history_locked_exception',
    `[${index.name}] cannot be deleted before [${formatMicros(until)}]: its history is locked by [${LOCKED_UNTIL}]`,
    { index: index.name, index_uuid: index.uuid },
  );
}

/** Judges the settings that would result, so that no way of asking can shorten or remove a lock. */
export function checkLockKept(index: IndexMetadata, settings: Settings): void {
  const until = lockedUntil(index);
  if (lockIn(settings) >= until) return;
  throw illegalArgument(
    `[${LOCKED_UNTIL}] of [${index.name}] can only be extended: it must stay at [${formatMicros(until)}] or later`,
  );
}

function lockIn(settings: Settings): Micros {
  const value = settings[LOCKED_UNTIL];
  return typeof value === 'string' ? Math.max(0, parseMoment(value, 0)) : 0;
}
