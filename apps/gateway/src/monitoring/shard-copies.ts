import { copyStatesOf, type NodeReports, type ShardCopyState, shardsOf } from '#metadata';
import type { FoundIndices } from '../indices/index-finder';

/** Each primary, followed by its replicas. */
export function copiesOf({ metadata, indices }: FoundIndices, reports: NodeReports): ShardCopyState[] {
  return indices.flatMap((index) =>
    shardsOf(index).flatMap((shard) => copyStatesOf(metadata, index, shard, reports)),
  );
}
