import { Controller } from '@nestjs/common';
import { MetadataView } from '#metadata';
import { GetControllerStatus } from '#protocol';
import { formatDuration } from '#notation';
import { Bus, CONTROLLER } from '#transport';
import { ClusterHealth } from '../cluster/cluster-health';
import { CLUSTER_NAME, COMPATIBLE_VERSION } from '../cluster/identity';
import { Duration, Flag, type RestRequest, Route } from '../http';
import { MetadataReadParameters } from '../indices/index-finder';
import { selectIndexMetrics } from './index-metrics';
import { withWords } from './metrics';
import { renderDisk, renderMemory } from './node-metrics';
import { NodeSurvey, type SurveyedNode } from './node-survey';
import { primariesOf, ShardSurvey, type SurveyedShard } from './shard-survey';
import { sumOf } from './totals';

class ClusterStatsParameters {
  @Duration() timeout?: number;
  /** The answer has no settings. */
  @Flag() flat_settings?: boolean;
}

@Controller()
export class ClusterStatsController {
  constructor(
    private readonly metadata: MetadataView,
    private readonly health: ClusterHealth,
    private readonly nodes: NodeSurvey,
    private readonly shards: ShardSurvey,
    private readonly bus: Bus,
  ) {}

  @Route(['GET /_cluster/stats', 'GET /_cluster/stats/nodes/{nodes}'], {
    right: 'read',
    query: ClusterStatsParameters,
  })
  async stats({ path, common }: RestRequest<ClusterStatsParameters>): Promise<object> {
    const metadata = await this.metadata.fresh();
    const [{ status }, { nodes, summary }, shards] = await Promise.all([
      this.health.report(),
      this.nodes.of(metadata, path.nodes),
      this.shards.of({ metadata, indices: [...metadata.indices.values()] }),
    ]);
    const body = {
      _nodes: summary,
      cluster_name: CLUSTER_NAME,
      cluster_uuid: metadata.clusterUuid,
      timestamp: Date.now(),
      status,
      indices: renderIndices(shards.filter(({ node }) => nodes.some(({ name }) => name === node))),
      nodes: renderNodes(nodes),
    };
    return withWords(body, common.human);
  }

  @Route('GET /_cluster/pending_tasks', { right: 'manage', query: MetadataReadParameters })
  async pendingTasks(): Promise<object> {
    const { queue } = await this.bus.call(CONTROLLER, GetControllerStatus, {});
    const tasks = queue.map(({ number, type, waitedMs }, place) => ({
      insert_order: number,
      priority: 'NORMAL',
      source: type,
      executing: place === 0,
      time_in_queue_millis: waitedMs,
      time_in_queue: formatDuration(waitedMs),
    }));
    return { tasks };
  }
}

function renderIndices(shards: SurveyedShard[]): object {
  const primaries = primariesOf(shards);
  const replication = primaries.length > 0 ? shards.length / primaries.length - 1 : 0;
  return {
    count: new Set(shards.map(({ index }) => index)).size,
    shards: { total: shards.length, primaries: primaries.length, replication },
    ...selectIndexMetrics('docs,history')(primaries),
    ...selectIndexMetrics('store,segments')(shards),
  };
}

function renderNodes(nodes: SurveyedNode[]): object {
  const count = new Map([['total', nodes.length]]);
  for (const role of nodes.flatMap(({ roles }) => roles)) count.set(role, (count.get(role) ?? 0) + 1);
  // Nodes on one machine share its processors and memory, and as a rule its disk.
  const machines = [...new Map(nodes.map((node) => [node.host, node])).values()];
  return {
    count,
    versions: [COMPATIBLE_VERSION.number],
    os: {
      available_processors: sumOf(machines, ({ os }) => os.processors),
      mem: renderMemory(
        sumOf(machines, ({ memory }) => memory.total),
        sumOf(machines, ({ memory }) => memory.free),
      ),
    },
    process: { cpu: { percent: sumOf(nodes, ({ cpu }) => cpu.percent) } },
    jvm: {
      max_uptime_in_millis: Math.max(0, ...nodes.map(({ uptimeMs }) => uptimeMs)),
      mem: {
        heap_used_in_bytes: sumOf(nodes, ({ heap }) => heap.used),
        heap_max_in_bytes: sumOf(nodes, ({ heap }) => heap.max),
      },
    },
    fs: renderDisk({
      total: sumOf(machines, ({ disk }) => disk.total),
      free: sumOf(machines, ({ disk }) => disk.free),
      available: sumOf(machines, ({ disk }) => disk.available),
    }),
    plugins: [],
  };
}
