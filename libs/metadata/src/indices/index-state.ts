import { illegalArgument } from '#errors';
import type { Micros } from '#events';
import { CLUSTER_SETTINGS } from '#settings';
import { checkBlocks } from '../blocks';
import type { Context } from '../commands/context';
import { referenceTo } from '../events/index-events';
import type { Change } from '../events/metadata-event';
import { checkExpirable } from '../history/expiry';
import { withGenerations } from '../history/generations';
import { dataStreamOf } from '../names/name-table';
import { checkNotBeingSaved } from '../snapshots/take-snapshot';
import { type ClusterMetadata, clusterSettingsOf } from '../state/cluster-metadata';
import { type IndexMetadata, isOpen } from '../state/index-metadata';
import { checkUnlocked } from './history-lock';
import { redefine } from './redefinition';
import { checkNamedExactly, resolveTarget, type Target } from './target';

export function deleteIndices(
  metadata: ClusterMetadata,
  { target }: { target: Target },
  { now }: Context,
): Change | undefined {
  checkNamedExactly(metadata, target.expression);
  const indices = resolveTarget(metadata, { ...target, ignoreAliases: true, ignoreDataStreams: true }, now);
  checkDeletable(metadata, indices, now);
  checkNoneTakesWrites(metadata, indices, 'deleted');
  return indices.length > 0 ? { type: 'index_deleted', indices: indices.map(referenceTo) } : undefined;
}

/** Every command that deletes indices passes through here. */
export function checkDeletable(
  metadata: ClusterMetadata,
  indices: readonly IndexMetadata[],
  now: Micros,
): void {
  checkReplaceable(metadata, indices, now);
  checkExpirable(metadata, indices, now);
}

/** For indices whose history goes on in copies of them. */
export function checkReplaceable(
  metadata: ClusterMetadata,
  indices: readonly IndexMetadata[],
  now: Micros,
): void {
  for (const index of indices) checkUnlocked(index, now);
  checkBlocks(metadata, indices, 'delete_index');
  checkNotBeingSaved(metadata, withGenerations(metadata, indices));
  for (const copy of metadata.indices.values()) {
    const source = copy.filling && indices.find(({ uuid }) => uuid === copy.filling?.uuid);
    if (!source || indices.includes(copy)) continue;
    throw illegalArgument(
      `[${source.name}] is still being copied to [${copy.name}]; wait for that, or delete both`,
    );
  }
}

export function openIndices(
  metadata: ClusterMetadata,
  { target }: { target: Target },
  { now }: Context,
): Change | undefined {
  checkNamedExactly(metadata, target.expression);
  const indices = resolveTarget(metadata, target, now);
  checkBlocks(metadata, indices, 'metadata_write');
  const opened = indices.filter((index) => !isOpen(index)).map((index) => redefine(index, { state: 'open' }));
  return opened.length > 0 ? { type: 'index_opened', indices: opened } : undefined;
}

export function closeIndices(
  metadata: ClusterMetadata,
  { target }: { target: Target },
  { now }: Context,
): Change | undefined {
  if (!CLUSTER_SETTINGS.flag(clusterSettingsOf(metadata), 'cluster.indices.close.enable')) {
    throw illegalArgument('indices cannot be closed while [cluster.indices.close.enable] is false');
  }
  checkNamedExactly(metadata, target.expression);
  const indices = resolveTarget(metadata, { ...target, ignoreDataStreams: true }, now);
  checkBlocks(metadata, indices, 'metadata_write');
  checkNoneTakesWrites(metadata, indices, 'closed');
  const closed = indices.filter(isOpen).map((index) => redefine(index, { state: 'close' }));
  return closed.length > 0 ? { type: 'index_closed', indices: closed } : undefined;
}

export function checkNoneTakesWrites(
  metadata: ClusterMetadata,
  indices: IndexMetadata[],
  fate: string,
): void {
  for (const index of indices) {
    const stream = dataStreamOf(metadata, index);
    if (stream?.indices.at(-1) !== index.name) continue;
    throw illegalArgument(
      `[${index.name}] is the write index of the data stream [${stream.name}] and cannot be ${fate}; ` +
        'roll the stream over first',
    );
  }
}
