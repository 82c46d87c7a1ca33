import { Controller } from '@nestjs/common';
import type { Health, IndexHealth } from '#metadata';
import { Choice, Flag, IndicesParameters, Reply, type RestRequest, Route, Timeouts } from '../http';
import { ALL_INDICES, targetOf } from '../indices/target';
import { activePercentOf, ClusterHealth } from './cluster-health';
import { millisecondsToWait } from './controller-client';
import { HealthWaits } from './health-waits';
import { CLUSTER_NAME } from './identity';

class HealthParameters extends Timeouts {
  @Choice(['cluster', 'indices', 'shards']) level?: 'cluster' | 'indices' | 'shards';
  @Flag() local?: boolean;
}

@Controller()
export class HealthController {
  constructor(private readonly health: ClusterHealth) {}

  @Route(['GET /_cluster/health', 'GET /_cluster/health/{index}'], {
    right: 'read',
    query: [HealthParameters, HealthWaits, IndicesParameters],
  })
  async get(request: RestRequest<HealthParameters & HealthWaits & IndicesParameters>): Promise<Reply> {
    const { level = 'cluster', timeout } = request.query;
    const target = targetOf(request, ALL_INDICES);
    const report = await this.health.awaitReport(
      target,
      request.query,
      millisecondsToWait(timeout),
      request.signal,
    );
    const indices = report.indices.map(
      (health) => [health.index.name, renderIndex(health, level === 'shards')] as const,
    );
    return new Reply(report.timedOut ? 408 : 200, {
      cluster_name: CLUSTER_NAME,
      status: report.status,
      timed_out: report.timedOut,
      number_of_nodes: report.nodes,
      number_of_data_nodes: report.nodes,
      discovered_master: report.hasController,
      discovered_cluster_manager: report.hasController,
      active_primary_shards: report.activePrimaries,
      ...renderCounts(report),
      delayed_unassigned_shards: report.delayed,
      number_of_pending_tasks: report.pendingCommands,
      number_of_in_flight_fetch: 0,
      task_max_waiting_in_queue_millis: report.longestWaitMs,
      active_shards_percent_as_number: activePercentOf(report),
      indices: level === 'cluster' ? undefined : new Map(indices),
    });
  }
}

function renderIndex(health: IndexHealth, withShards: boolean): object {
  const shards = health.shards.map((shard) => ({
    status: shard.status,
    primary_active: shard.activePrimaries > 0,
    ...renderCounts(shard),
  }));
  return {
    status: health.status,
    number_of_shards: health.index.shardCount,
    number_of_replicas: health.replicas,
    active_primary_shards: health.activePrimaries,
    ...renderCounts(health),
    shards: withShards ? { ...shards } : undefined,
  };
}

function renderCounts({ active, relocating, initializing, unassigned }: Health): object {
  return {
    active_shards: active,
    relocating_shards: relocating,
    initializing_shards: initializing,
    unassigned_shards: unassigned,
  };
}
