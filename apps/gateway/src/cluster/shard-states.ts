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
import { askNodes } from '#shard-client';
import { Bus } from '#transport';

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
    const request = { metadataVersion: metadata.version };
    const answers = await askNodes(
      this.bus,
      metadata.nodes.keys(),
      GetNodeStatus,
      request,
      NODE_STATUS_TIMEOUT_MS,
    );
    const reports = new Map(answers.map(([node, status]) => [node, byShard(status)]));
    return {
      time: this.clock.now(),
      of: (node, uuid, shard) => {
        const hosted = reports.get(node);
        return hosted && (hosted.get(`${uuid}/${shard}`) ?? { state: 'initializing' });
      },
    };
  }
}

function byShard({ shards }: NodeStatus): Map<string, NodeStatus['shards'][number]> {
  return new Map(shards.map((report) => [`${report.uuid}/${report.shard}`, report]));
}
