import { Controller } from '@nestjs/common';
import { MetadataView } from '#metadata';
import { renderSettings } from '#settings';
import { CLUSTER_NAME, COMPATIBLE_VERSION } from '../cluster/identity';
import { Choice, Duration, Flag, List, type RestRequest, Route } from '../http';
import { type IndexMetricsRenderer, selectIndexMetrics } from './index-metrics';
import { Metrics, withWords } from './metrics';
import { NodeSurvey, percentOf, type SurveyedNode } from './node-survey';
import { groupShards, ShardSurvey, type SurveyedShard } from './shard-survey';

class NodesParameters {
  /** No node is waited for longer than a few seconds in any case. */
  @Duration() timeout?: number;
}

class InfoParameters extends NodesParameters {
  @Flag() flat_settings?: boolean;
}

class StatsParameters extends NodesParameters {
  @List() groups?: string[];
  @Choice(['node', 'indices']) level = 'node';
}

const INFO = new Metrics<SurveyedNode & InfoParameters>(
  {
    settings: ({ name, roles, attributes, flat_settings: flat }) => {
      const given = Object.entries(attributes).map(([key, value]) => [`node.attr.${key}`, value]);
      const own = { 'cluster.name': CLUSTER_NAME, 'node.name': name, 'node.roles': [...roles] };
      return renderSettings({ ...own, ...Object.fromEntries(given) }, flat);
    },
    os: ({ os: { name, arch, version, processors } }) => ({
      name,
      arch,
      version,
      available_processors: processors,
      allocated_processors: processors,
    }),
    process: ({ pid }) => ({ id: pid }),
    jvm: ({ pid, runtimeVersion, uptimeMs, heap }) => ({
      pid,
      version: runtimeVersion,
      vm_name: 'Node.js',
      start_time_in_millis: Date.now() - uptimeMs,
      mem: { heap_max_in_bytes: heap.max },
    }),
    http: ({ httpAddress }) => httpAddress && { bound_address: [httpAddress], publish_address: httpAddress },
    plugins: () => [],
  },
  ['aggregations', 'indices', 'ingest', 'search_pipelines', 'thread_pool', 'transport'],
);

const STATS = new Metrics<SurveyedNode & { indices: object }>(
  {
    indices: ({ indices }) => indices,
    os: ({ os: { loadAverages }, memory: { total, free } }) => ({
      cpu: { load_average: { '1m': loadAverages[0], '5m': loadAverages[1], '15m': loadAverages[2] } },
      mem: renderMemory(total, free),
    }),
    process: ({ fileDescriptors, cpu, memory }) => ({
      open_file_descriptors: fileDescriptors.open,
      max_file_descriptors: fileDescriptors.max,
      cpu: { percent: cpu.percent, total_in_millis: cpu.totalMs },
      mem: { resident_in_bytes: memory.resident },
    }),
    jvm: ({ uptimeMs, heap }) => ({
      uptime_in_millis: uptimeMs,
      mem: {
        heap_used_in_bytes: heap.used,
        heap_used_percent: percentOf(heap.used, heap.max),
        heap_committed_in_bytes: heap.committed,
        heap_max_in_bytes: heap.max,
      },
    }),
    fs: ({ disk }) => ({ total: renderDisk(disk), data: [{ path: disk.path, ...renderDisk(disk) }] }),
    caches: ({ cacheBytes }) => ({ block_cache: { size_in_bytes: cacheBytes } }),
  },
  [
    'adaptive_selection',
    'breaker',
    'discovery',
    'http',
    'indexing_pressure',
    'ingest',
    'script',
    'script_cache',
    'thread_pool',
    'transport',
  ],
);

const STATS_PATHS = ['/_nodes/stats', '/_nodes/{nodes}/stats'].flatMap((path) =>
  ['', '/{metric}', '/{metric}/{index_metric}'].map((rest) => `GET ${path}${rest}`),
);

@Controller()
export class NodesController {
  constructor(
    private readonly metadata: MetadataView,
    private readonly nodes: NodeSurvey,
    private readonly shards: ShardSurvey,
  ) {}

  @Route(['GET /_nodes', 'GET /_nodes/{nodes}', 'GET /_nodes/{nodes}/{metric}'], {
    right: 'read',
    query: InfoParameters,
  })
  async info({ path, query, common }: RestRequest<InfoParameters>): Promise<object> {
    // A lone part of the path names metrics if it can, and otherwise nodes.
    const namesMetrics = path.metric === undefined && path.nodes?.split(',').every((name) => INFO.has(name));
    const render = INFO.select(namesMetrics ? path.nodes : path.metric);
    const { nodes, summary } = await this.nodes.of(
      await this.metadata.fresh(),
      namesMetrics ? undefined : path.nodes,
    );
    const entries = byNode(nodes, (node) => ({
      version: COMPATIBLE_VERSION.number,
      ...render({ ...node, ...query }),
    }));
    return withWords({ _nodes: summary, cluster_name: CLUSTER_NAME, nodes: entries }, common.human);
  }

  @Route(STATS_PATHS, { right: 'read', query: StatsParameters })
  async stats({ path, query, common }: RestRequest<StatsParameters>): Promise<object> {
    const render = STATS.select(path.metric);
    const renderIndices = selectIndexMetrics(path.index_metric, query.groups);
    const metadata = await this.metadata.fresh();
    const [{ nodes, summary }, shards] = await Promise.all([
      this.nodes.of(metadata, path.nodes),
      this.shards.of({ metadata, indices: [...metadata.indices.values()] }),
    ]);
    const entries = byNode(nodes, (node) => {
      const hosted = shards.filter((shard) => shard.node === node.name);
      const indices = query.level === 'indices' ? renderEachIndex(hosted, renderIndices) : undefined;
      return {
        timestamp: Date.now(),
        ...render({ ...node, indices: { ...renderIndices(hosted), indices } }),
      };
    });
    return withWords({ _nodes: summary, cluster_name: CLUSTER_NAME, nodes: entries }, common.human);
  }
}

function byNode(nodes: SurveyedNode[], render: (node: SurveyedNode) => object): Map<string, object> {
  return new Map(
    nodes.map((node) => {
      const { name, host, ip, roles, attributes } = node;
      return [name, { name, host, ip, roles, attributes, ...render(node) }];
    }),
  );
}

function renderEachIndex(shards: SurveyedShard[], render: IndexMetricsRenderer): Map<string, object> {
  const groups = groupShards(shards, ({ index }) => index.name);
  return new Map([...groups].map(([name, own]) => [name, render(own)]));
}

export function renderMemory(total: number, free: number): object {
  return {
    total_in_bytes: total,
    free_in_bytes: free,
    used_in_bytes: total - free,
    free_percent: percentOf(free, total),
    used_percent: percentOf(total - free, total),
  };
}

export function renderDisk({ total, free, available }: Omit<SurveyedNode['disk'], 'path'>): object {
  return { total_in_bytes: total, free_in_bytes: free, available_in_bytes: available };
}
