import { illegalArgument } from '#errors';
import type { Settings } from '#events';
import { applySettings, type SettingsUpdate } from '#settings';
import { TIER_PREFERENCE } from '../cluster/allocation/tiers';
import type { Context } from '../commands/context';
import { type NewIndex, referenceTo } from '../events/index-events';
import type { Change } from '../events/metadata-event';
import { checkReplaceable, checkNoneTakesWrites } from '../indices/index-state';
import { planIndex } from '../indices/new-index';
import { inheritedAliases } from '../indices/replace-index';
import { indexNamed } from '../names/name-table';
import type { Alias } from '../state/alias';
import type { ClusterMetadata } from '../state/cluster-metadata';
import type { Mount, MountStorage } from '../state/mount';
import type { SnapshotReference } from '../state/repository';
import { checkSnapshotPinnable } from './pins';
import type { RestorableIndex } from './restore-order';
import { restoredSettings, restoreError, type SettingsChanges } from './restored-settings';
import { type SavedIndex, saveIndex } from './saved-metadata';

const WRITE_BLOCK = 'index.blocks.write';

/** As in Elasticsearch. */
export const MOUNT_TIERS: Record<MountStorage, string> = {
  full_copy: 'data_cold,data_warm,data_hot',
  shared_cache: 'data_frozen',
};

export interface MountOrder extends SettingsChanges {
  /** Its name in the snapshot. */
  index: string;
  /** Default: the same. */
  renamedIndex?: string;
  storage: MountStorage;
}

/** The sender has read `saved` from the snapshot's manifest. */
export function mountIndex(
  metadata: ClusterMetadata,
  { snapshot, saved, order }: { snapshot: SnapshotReference; saved: RestorableIndex; order: MountOrder },
  context: Context,
): Change<'index_mounted'> {
  const name = order.renamedIndex ?? saved.index;
  if (metadata.indices.has(name)) {
    throw restoreError(
      `cannot mount [${name}] because an index with that name exists; delete it, or give [renamed_index]`,
    );
  }
  const mount = mountOf(snapshot, saved, order.storage);
  const changes = withMountSettings(order, order.storage);
  const settings = restoredSettings(saved.definition.settings, changes, false);
  return {
    type: 'index_mounted',
    ...planMount(metadata, { name, saved, mount, settings, aliases: [] }, context),
  };
}

/**
 * Deletes an index, and gives its place to a mount of it. The sender has seen that the snapshot has all of the
 * index. The mount has its mappings and settings from here, and its place from `indexReplaced`.
 */
export function replaceByMount(
  metadata: ClusterMetadata,
  command: { index: string; name: string; mount: Mount; tiers: string },
  context: Context,
): Change<'index_mounted'> {
  const { name, mount, tiers } = command;
  const old = indexNamed(metadata, command.index);
  checkReplaceable(metadata, [old], context.now);
  checkNoneTakesWrites(metadata, [old], 'replaced');
  const settings = applySettings(old.definition.settings, mountSettings(tiers));
  const planned = planMount(
    metadata,
    { name, saved: saveIndex(metadata, old), mount, settings, aliases: [] },
    context,
  );
  return {
    type: 'index_mounted',
    ...planned,
    aliases: inheritedAliases(metadata, old),
    replaces: referenceTo(old),
  };
}

/** What a saved index is mounted from. One that was itself a mount points on to the snapshot that has its files. */
export function mountOf(snapshot: SnapshotReference, saved: RestorableIndex, storage: MountStorage): Mount {
  if (saved.shards_until.includes(null)) {
    throw restoreError(`the snapshot lacks some shards of [${saved.index}], so it cannot be mounted`);
  }
  const { repository, snapshot: name, uuid } = saved.mount ?? snapshot;
  return { repository, snapshot: name, uuid, index: saved.mount?.index ?? saved.index, storage };
}

/** Puts the settings that a mount begins with under those that were asked for. */
export function withMountSettings(changes: SettingsChanges, storage: MountStorage): SettingsChanges {
  return { ...changes, indexSettings: { ...mountSettings(MOUNT_TIERS[storage]), ...changes.indexSettings } };
}

export function planMount(
  metadata: ClusterMetadata,
  wanted: { name: string; saved: SavedIndex; mount: Mount; settings: Settings; aliases: Alias[] },
  context: Context,
): NewIndex {
  const { name, saved, mount, settings, aliases } = wanted;
  for (const snapshot of [mount, ...(saved.history?.pointers ?? [])])
    checkSnapshotPinnable(metadata, snapshot);
  checkStillBlocked(name, settings);
  const planned = planIndex(
    metadata,
    name,
    { settings, mappings: saved.definition.mappings, aliases },
    context,
  );
  return {
    ...planned,
    created_at: saved.created_at,
    routing_shards: saved.routing_shards,
    // Its events name the saved definitions, so its own versions go on from there.
    definition: { ...planned.definition, version: saved.definition.version + 1 },
    mount,
    history: saved.history,
  };
}

export function checkStillBlocked(name: string, settings: Settings): void {
  if (settings[WRITE_BLOCK] === 'true') return;
  throw illegalArgument(
    `[${name}] is mounted from a snapshot, so [${WRITE_BLOCK}] must stay true; restore it to write to it`,
  );
}

/** The snapshot stands in for replicas. */
function mountSettings(tiers: string): SettingsUpdate {
  return {
    [WRITE_BLOCK]: 'true',
    [TIER_PREFERENCE]: tiers,
    'index.number_of_replicas': '0',
    'index.auto_expand_replicas': null,
  };
}
