import { type IndexMetadata, replicaCountOf, shardsOf, type ShardState } from '#metadata';
import type { FoundIndices } from '../indices/index-finder';

export type StateOf = (index: IndexMetadata, shard: number) => ShardState;

/** A copy that a shard is meant to have, whether or not a node holds it. */
export interface ShardCopy {
  index: IndexMetadata;
  shard: number;
  isPrimary: boolean;
  state: 'STARTED' | 'INITIALIZING' | 'UNASSIGNED';
  node: string | null;
}

/** Each primary, followed by its replicas. Only primaries are placed, so those are unassigned. */
export function copiesOf({ metadata, indices }: FoundIndices, stateOf: StateOf): ShardCopy[] {
  return indices.flatMap((index) =>
    shardsOf(index).flatMap((shard) => {
      const unassigned: ShardCopy = { index, shard, isPrimary: false, state: 'UNASSIGNED', node: null };
      const replicas = Array.from({ length: replicaCountOf(metadata, index) }, () => unassigned);
      const state = stateOf(index, shard);
      const primary = { ...unassigned, isPrimary: true };
      if (state === 'started' || state === 'initializing') {
        primary.state = state === 'started' ? 'STARTED' : 'INITIALIZING';
        primary.node = index.primaries[shard];
      }
      return [primary, ...replicas];
    }),
  );
}
