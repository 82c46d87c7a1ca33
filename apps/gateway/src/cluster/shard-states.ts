import { Inject, Injectable } from '@nestjs/common';
import type { Clock } from '#events';
import {
  type ClusterMetadata,
  type IndexHealth,
  indexHealthOf,
  type IndexMetadata,
  type NodeReports,
} from '#metadata';
import { CLOCK } from '#platform';
import { GetNodeStatus, type NodeStatus } from '#protocol';
import { Bus, dataNode } from '#transport';

/** Milliseconds to wait for a node's word. One that takes longer is of no use to a search either. */
const NODE_STATUS_TIMEOUT_MS = 3000;

/** Asks the data nodes how their shards are. */
@Injectable()
export class ShardStates {
  constructor(
    private readonly bus: Bus,
    @Inject(CLOCK) private readonly clock: Clock,
  ) {}

  async healthOf(metadata: ClusterMetadata, indices: readonly IndexMetadata[]): Promise<IndexHealth[]> {
    const reports = await this.survey(metadata);
    return indices.map((index) => indexHealthOf(metadata, index, reports));
  }

  /** Asks each node once. */
  async survey(metadata: ClusterMetadata): Promise<NodeReports> {
    const reports = new Map<string, Map<string, NodeStatus['shards'][number]>>();
    const asked = [...metadata.nodes.keys()].map(async (node) => {
      const request = { metadataVersion: metadata.version };
      const { shards } = await this.bus.call(dataNode(node), GetNodeStatus, request, {
        timeoutMs: NODE_STATUS_TIMEOUT_MS,
      });
      reports.set(node, new Map(shards.map((report) => [`${report.uuid}/${report.shard}`, report])));
    });
    await Promise.allSettled(asked);
    return {
      time: this.clock.now(),
      of: (node, uuid, shard) =>
        reports.has(node)
          ? (reports.get(node)!.get(`${uuid}/${shard}`) ?? { state: 'initializing' })
          : undefined,
    };
  }
}
