import { Analyzers } from '#analysis';
import type { IndexDefinition } from '#events';
import type { JsonObject } from '#json';
import { type MergeMode, mergeMappings } from '#mapping';
import { checkBlocks } from '../blocks';
import type { Context } from '../commands/context';
import type { Change } from '../events/metadata-event';
import { resolveNames } from '../names/expression';
import { indexNotFound } from '../names/name-errors';
import { indexByUuid } from '../names/name-table';
import { writeTargetOf } from '../names/write-target';
import type { ClusterMetadata } from '../state/cluster-metadata';
import type { IndexMetadata } from '../state/index-metadata';
import { redefineEach } from './redefinition';
import { resolveTarget, type Target } from './target';

export function putMappings(
  metadata: ClusterMetadata,
  command: { target: Target; mappings: JsonObject; writeIndexOnly?: boolean },
  { now }: Context,
): Change | undefined {
  const { target, mappings } = command;
  if (!command.writeIndexOnly) return mergeInto(metadata, resolveTarget(metadata, target, now), mappings);
  const matches = resolveNames(metadata, target.expression, { ...target, now, allowClosed: true });
  const writeIndices = new Set(matches.map(({ named }) => writeTargetOf(metadata, named.name)!.index));
  return mergeInto(metadata, [...writeIndices], mappings);
}

export function addDynamicMappings(
  metadata: ClusterMetadata,
  { uuid, mappings }: { uuid: string; mappings: JsonObject },
): Change | undefined {
  const index = indexByUuid(metadata, uuid);
  if (!index) throw indexNotFound(uuid, 'it has been deleted');
  return mergeInto(metadata, [index], mappings, 'dynamic');
}

/** The definition's mappings with an update merged in. Refuses a conflict, and analyzers that cannot be built. */
export function mergedMappings(
  { mappings, settings }: IndexDefinition,
  update: JsonObject,
  mode?: MergeMode,
): JsonObject {
  Analyzers.of(settings);
  return mergeMappings(mappings, update, settings, mode);
}

function mergeInto(
  metadata: ClusterMetadata,
  indices: IndexMetadata[],
  update: JsonObject,
  mode?: MergeMode,
): Change | undefined {
  checkBlocks(metadata, indices, 'metadata_write');
  const changed = redefineEach(indices, ({ definition }) => ({
    mappings: mergedMappings(definition, update, mode),
  }));
  return changed.length > 0 ? { type: 'mappings_changed', indices: changed } : undefined;
}
