import type { Micros } from '#events';
import type { ClusterMetadata } from '../state/cluster-metadata';
import type { Generation, GenerationPointer } from '../state/history';
import type { IndexMetadata } from '../state/index-metadata';

export type GenerationIndex = IndexMetadata & { readonly generation: Generation };

/** By the uuid of the parent, worked out once for each set of indices. */
const tables = new WeakMap<ClusterMetadata['indices'], Map<string, GenerationIndex[]>>();

/** The indices that hold an index's sealed history, oldest first. */
export function generationsOf({ indices }: ClusterMetadata, parentUuid: string): readonly GenerationIndex[] {
  let table = tables.get(indices);
  if (!table) {
    tables.set(indices, (table = new Map()));
    const all = [...indices.values()]
      .filter(isGeneration)
      .sort((a, b) => a.generation.number - b.generation.number);
    for (const index of all) {
      const siblings = table.get(index.generation.parent);
      if (siblings) siblings.push(index);
      else table.set(index.generation.parent, [index]);
    }
  }
  return table.get(parentUuid) ?? [];
}

export function isGeneration(index: IndexMetadata): index is GenerationIndex {
  return index.generation !== undefined;
}

/** An index is not whole without its generations, so they are saved and deleted with it. */
export function withGenerations(
  metadata: ClusterMetadata,
  indices: readonly IndexMetadata[],
): IndexMetadata[] {
  return [...new Set(indices.flatMap((index) => [index, ...generationsOf(metadata, index.uuid)]))];
}

export function horizonOf(index: IndexMetadata | undefined): Micros {
  return index?.history?.horizon ?? 0;
}

/** The snapshots that a snapshot of the index would point to for its mounted generations. */
export function pointersOf(metadata: ClusterMetadata, index: IndexMetadata): GenerationPointer[] {
  const mounted = generationsOf(metadata, index.uuid).flatMap(({ mount, generation: { until } }) =>
    mount ? { repository: mount.repository, snapshot: mount.snapshot, uuid: mount.uuid, until } : [],
  );
  return [...(index.history?.pointers ?? []), ...mounted];
}

/** When the history that is not yet sealed began, which is what its age counts from. */
export function historyStartOf({ history, createdAt }: IndexMetadata): Micros {
  return history?.last?.until ?? createdAt;
}
