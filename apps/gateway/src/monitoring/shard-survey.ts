import { Injectable } from '@nestjs/common';
import { activeNodesOf, type IndexMetadata, replicaCountOf } from '#metadata';
import { GetHostedShards } from '#protocol';
import type { ShardStatistics } from '#shard';
import { askNodes } from '#shard-client';
import { Bus } from '#transport';
import type { FoundIndices } from '../indices/index-finder';
import { sumOf } from './totals';

/** A copy of a shard that is open. */
export interface SurveyedShard {
  index: IndexMetadata;
  shard: number;
  node: string;
  isPrimary: boolean;
  statistics: ShardStatistics;
}

/** Gathers the statistics of shards, with one call to each node. */
@Injectable()
export class ShardSurvey {
  constructor(private readonly bus: Bus) {}

  /** In the order of the indices and their shards. A shard that is not open, or whose node is silent, is left out. */
  async of({ metadata, indices }: FoundIndices): Promise<SurveyedShard[]> {
    const places = new Map(indices.map(({ uuid }, place) => [uuid, place]));
    const request = { uuids: [...places.keys()] };
    const answers = await askNodes(this.bus, metadata.nodes.keys(), GetHostedShards, request);
    const shards = answers.flatMap(([node, hosted]) =>
      hosted.flatMap(({ uuid, shard, statistics }) => {
        const index = indices[places.get(uuid)!];
        if (!activeNodesOf(metadata, index, shard).includes(node)) return [];
        return { index, shard, node, isPrimary: index.primaries[shard] === node, statistics };
      }),
    );
    return shards.sort((a, b) => places.get(a.index.uuid)! - places.get(b.index.uuid)! || a.shard - b.shard);
  }
}

/** The `_shards` of an answer. As in OpenSearch, a copy that is not open is neither successful nor failed. */
export function summaryOf({ metadata, indices }: FoundIndices, shards: readonly SurveyedShard[]): object {
  const total = sumOf(indices, (index) => index.shardCount * (1 + replicaCountOf(metadata, index)));
  return { total, successful: shards.length, failed: 0 };
}

export function primariesOf(shards: readonly SurveyedShard[]): SurveyedShard[] {
  return shards.filter(({ isPrimary }) => isPrimary);
}

export function groupShards<Key>(
  shards: readonly SurveyedShard[],
  keyOf: (shard: SurveyedShard) => Key,
): Map<Key, SurveyedShard[]> {
  const groups = new Map<Key, SurveyedShard[]>();
  for (const shard of shards) {
    const group = groups.get(keyOf(shard));
    if (group) group.push(shard);
    else groups.set(keyOf(shard), [shard]);
  }
  return groups;
}
