import { Injectable } from '@nestjs/common';
import {
  type ClusterMetadata,
  type IndexHealth,
  indexHealthOf,
  type IndexMetadata,
  type ShardState,
} from '#metadata';
import { GetNodeStatus } from '#protocol';
import { Bus, dataNode } from '#transport';

/** Milliseconds to wait for a node's word. One that takes longer is of no use to a search either. */
const NODE_STATUS_TIMEOUT_MS = 3000;

/** Asks the data nodes how their shards are. */
@Injectable()
export class ShardStates {
  constructor(private readonly bus: Bus) {}

  async healthOf(metadata: ClusterMetadata, indices: readonly IndexMetadata[]): Promise<IndexHealth[]> {
    const stateOf = await this.survey(metadata);
    return indices.map((index) => indexHealthOf(metadata, index, (shard) => stateOf(index, shard)));
  }

  /** Asks each node once, and gives a way to look up any primary. */
  async survey(metadata: ClusterMetadata): Promise<(index: IndexMetadata, shard: number) => ShardState> {
    const reports = new Map<string | null, Map<string, ShardState>>();
    const asked = [...metadata.nodes.keys()].map(async (node) => {
      const request = { metadataVersion: metadata.version };
      const { shards } = await this.bus.call(dataNode(node), GetNodeStatus, request, {
        timeoutMs: NODE_STATUS_TIMEOUT_MS,
      });
      reports.set(node, new Map(shards.map(({ uuid, shard, state }) => [`${uuid}/${shard}`, state])));
    });
    await Promise.allSettled(asked);
    return ({ uuid, primaries }, shard) => {
      const report = reports.get(primaries[shard]);
      return report ? (report.get(`${uuid}/${shard}`) ?? 'initializing') : 'unassigned';
    };
  }
}
