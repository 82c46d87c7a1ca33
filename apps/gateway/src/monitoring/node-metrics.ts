import { renderSettings } from '#settings';
import { CLUSTER_NAME } from '../cluster/identity';
import { Metrics } from './metrics';
import type { SurveyedNode } from './node-survey';
import { percentOf } from './totals';

export const NODE_INFO = new Metrics<SurveyedNode & { flat_settings?: boolean }>(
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

export const NODE_STATS = new Metrics<SurveyedNode & { indices: object }>(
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
