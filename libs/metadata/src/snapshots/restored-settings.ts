import { AnnalError } from '#errors';
import type { Settings } from '#events';
import { applySettings, INDEX_SETTINGS, type SettingsUpdate } from '#settings';

/** These decide which shard has a document, or are no setting of an index once it exists. */
const FIXED_SETTINGS = [
  'index.number_of_shards',
  'index.number_of_routing_shards',
  'index.routing_partition_size',
  'index.creation_date',
];

export interface SettingsChanges {
  indexSettings?: SettingsUpdate;
  /** Names and patterns of saved settings to drop. */
  ignoreIndexSettings?: string[];
}

/**
 * An index that something would delete by age is held, since it is as old as it ever was and would go at once.
 * `expires` says that its data stream has a lifecycle.
 */
export function restoredSettings(saved: Settings, changes: SettingsChanges, expires: boolean): Settings {
  const { indexSettings = {}, ignoreIndexSettings = [] } = changes;
  INDEX_SETTINGS.validate(indexSettings);
  const fixed = FIXED_SETTINGS.find((name) => name in indexSettings || ignoreIndexSettings.includes(name));
  if (fixed) throw restoreError(`[${fixed}] comes from the snapshot, and cannot be changed in a restore`);
  const dropped = applySettings(saved, Object.fromEntries(ignoreIndexSettings.map((name) => [name, null])));
  const kept = Object.entries(saved).filter(([name]) => FIXED_SETTINGS.includes(name));
  const settings = applySettings(applySettings(dropped, indexSettings), Object.fromEntries(kept));
  const isManaged = expires || Boolean(settings['index.lifecycle.name']);
  if (!isManaged || 'index.lifecycle.hold' in indexSettings) return settings;
  return applySettings(settings, { 'index.lifecycle.hold': 'true' });
}

export function restoreError(reason: string): AnnalError {
  return new AnnalError('snapshot_restore_exception', reason);
}
