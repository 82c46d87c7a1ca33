import { formatMicros } from '#events';
import { indexByUuid, lockedUntil, olderGenerationOf } from '#metadata';
import { INDEX_SETTINGS } from '#settings';
import type { Situation, Wait } from './action';

/** Holds back a step that would delete the index, while it is held or its history is locked. */
export function awaitRelease({ index, now }: Situation): Wait | undefined {
  if (INDEX_SETTINGS.flag(index.definition.settings, 'index.lifecycle.hold')) {
    return {
      message: `[${index.name}] is held by [index.lifecycle.hold], as an index is after a restore, so lifecycle does not delete it`,
      advice: `to release it, PUT /${index.name}/_settings with {"index.lifecycle.hold": false}`,
    };
  }
  const until = lockedUntil(index);
  if (until <= now) return undefined;
  return {
    message: `[index.history.locked_until] keeps [${index.name}] from being deleted before ${formatMicros(until)}`,
    until,
  };
}

/** As `awaitRelease`, for a step that destroys history. A generation's is its parent's, and goes oldest first. */
export function awaitExpiry(situation: Situation): Wait | undefined {
  const { metadata, index } = situation;
  const parent = index.generation && indexByUuid(metadata, index.generation.parent);
  const older = olderGenerationOf(metadata, index);
  const olderFirst = older && {
    message: `waiting for [${older.name}] to be deleted, since generations go oldest first`,
  };
  return awaitRelease(situation) ?? (parent && awaitRelease({ ...situation, index: parent })) ?? olderFirst;
}
