import { illegalArgument } from '#errors';
import { formatMicros } from '#events';
import { CLUSTER_SETTINGS } from '#settings';
import { checkAliasesOf } from '../aliases/alias-rules';
import { checkBlocks } from '../blocks';
import type { Context } from '../commands/context';
import { indexCreated, indicesDeleted, referenceTo } from '../events/index-events';
import { applyChange, type Change } from '../events/metadata-event';
import type { RestoredIndex } from '../events/restore-events';
import { checkNotExpired } from '../history/expiry';
import { checkDeletable } from '../indices/index-state';
import { planIndex } from '../indices/new-index';
import { indexByUuid } from '../names/name-table';
import { checkNewName } from '../names/valid-names';
import { aliasesByName } from '../state/alias';
import type { ClusterMetadata } from '../state/cluster-metadata';
import { type IndexMetadata, isOpen } from '../state/index-metadata';
import { mountOf, planMount, withMountSettings } from './mount';
import { checkSnapshotPinnable } from './pins';
import {
  aliasesToRestore,
  type RestorableIndex,
  type RestoreCommand,
  type RestoreOrder,
  type Wanted,
  wantedOf,
} from './restore-order';
import { restoredSettings, restoreError } from './restored-settings';

export function startRestore(
  metadata: ClusterMetadata,
  command: RestoreCommand,
  context: Context,
): Change<'restore_started'> {
  const { snapshot, saved, order } = command;
  checkSnapshotPinnable(metadata, snapshot);
  checkBlocks(metadata, [], 'metadata_write');
  const { wanted, streams } = wantedOf(command);
  const replaced = wanted.flatMap((index) => replacedBy(metadata, index) ?? []);
  checkDeletable(metadata, replaced, context.now);
  const deleted = replaced.map(referenceTo);

  let planned = indicesDeleted(metadata, { indices: deleted });
  const indices = wanted.map((index) => {
    const restored = planRestored(planned, index, metadata.indices.get(index.name), command, context);
    planned = indexCreated(planned, restored);
    return restored;
  });
  for (const { data_stream: name } of streams) checkNewName(planned, name);
  const globalState = order.includeGlobalState ? saved.global_state : undefined;
  if (order.includeGlobalState && !globalState) {
    throw restoreError(
      `the snapshot [${snapshot.snapshot}] has no global state; leave [include_global_state] out`,
    );
  }
  CLUSTER_SETTINGS.validate(globalState?.persistent ?? {});

  const facts = { indices, deleted_indices: deleted, data_streams: streams, global_state: globalState };
  const change = { type: 'restore_started' as const, ...snapshot, ...facts };
  const aliases = [...indices, ...streams].flatMap((restored) => restored.aliases);
  checkAliasesOf(applyChange(metadata, change, context.now), aliases);
  return change;
}

/** Gives up on an index whose snapshot cannot be read. It stays, with no shard, until someone deletes it. */
export function failRestore(
  metadata: ClusterMetadata,
  { uuid, failure }: { uuid: string; failure: string },
): Change | undefined {
  const index = indexByUuid(metadata, uuid);
  if (!index?.filling || index.filling.failure !== undefined) return undefined;
  return { type: 'restore_failed', ...referenceTo(index), failure };
}

function replacedBy(metadata: ClusterMetadata, { name, saved }: Wanted): IndexMetadata | undefined {
  const existing = metadata.indices.get(name);
  if (existing && isOpen(existing)) {
    throw restoreError(
      `cannot restore index [${name}] because an open index with that name already exists; close or delete it, ` +
        'or restore under another name with [rename_pattern] and [rename_replacement]',
    );
  }
  if (existing && existing.shardCount !== saved.shards_until.length) {
    throw restoreError(
      `[${name}] has ${existing.shardCount} shards and its snapshot ${saved.shards_until.length}; delete it first`,
    );
  }
  return existing;
}

/** An index that is restored over keeps its aliases, beside those from the snapshot. */
function planRestored(
  metadata: ClusterMetadata,
  { saved, name, stream }: Wanted,
  replaced: IndexMetadata | undefined,
  { snapshot, order }: RestoreCommand,
  context: Context,
): RestoredIndex {
  checkCovered(saved, order);
  checkNotExpired(saved.history?.horizon ?? 0, order.asOf);
  checkNewName(metadata, name);
  const changes = order.storage ? withMountSettings(order, order.storage) : order;
  const settings = restoredSettings(saved.definition.settings, changes, stream?.lifecycle !== undefined);
  const aliases = aliasesByName([
    ...(replaced?.aliases.values() ?? []),
    ...aliasesToRestore(saved.aliases, order),
  ]);
  const content = { settings, mappings: saved.definition.mappings, aliases: [...aliases.values()] };
  const storage = order.storage ?? saved.mount?.storage;
  if (storage) {
    const wanted = { ...content, name, saved, mount: mountOf(snapshot, saved, storage) };
    return { ...planMount(metadata, wanted, context), rollovers: saved.rollovers };
  }
  for (const pointer of saved.history?.pointers ?? []) checkSnapshotPinnable(metadata, pointer);
  const planned = planIndex(metadata, name, content, context);
  return {
    ...planned,
    provided_name: name === saved.index ? saved.provided_name : name,
    created_at: saved.created_at,
    routing_shards: saved.routing_shards,
    // The restored events name the saved definitions, so the index's own versions go on from there.
    definition: { ...planned.definition, version: saved.definition.version + 1 },
    rollovers: saved.rollovers,
    history: saved.history,
    filling: {
      from: 'snapshot',
      ...snapshot,
      index: saved.index,
      shards_until: saved.shards_until,
      as_of: order.asOf,
    },
  };
}

function checkCovered(
  { index, mount, shards_until: times }: RestorableIndex,
  { partial, asOf, storage }: RestoreOrder,
): void {
  if (asOf !== undefined && (mount ?? storage)) {
    throw illegalArgument(
      `[${index}] would be mounted, and a mount has all of its snapshot; leave [as_of] out, and give it to reads`,
    );
  }
  if (times.includes(null) && !partial) {
    throw restoreError(
      `the snapshot lacks some shards of [${index}]; set [partial] to true to restore those as empty shards`,
    );
  }
  const covered = Math.min(...times.filter((time) => time !== null));
  if (asOf === undefined || asOf <= covered) return;
  throw illegalArgument(
    `the snapshot has [${index}] up to [${formatMicros(covered)}], so [as_of] cannot be later`,
  );
}
