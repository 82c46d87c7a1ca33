import { isPicked } from '#metadata';
import { type ShardStatistics, sizeOf } from '#shard';
import { Metrics } from './metrics';
import type { SurveyedShard } from './shard-survey';
import { sumOf } from './totals';

export type Figure = (statistics: ShardStatistics) => number;

/** Every figure of a shard, under OpenSearch's names. Each can be summed over shards. */
export const FIGURES = {
  docs: {
    count: ({ documents }) => documents,
    deleted: ({ awaitingMerge }) => awaitingMerge,
  },
  store: { size_in_bytes: sizeOf },
  indexing: {
    index_total: ({ activity }) => activity.writes,
    index_time_in_millis: ({ activity }) => activity.calls.write.ms,
    index_failed: ({ activity }) => activity.refusals,
    delete_total: ({ activity }) => activity.deletes,
    noop_update_total: ({ activity }) => activity.noops,
  },
  get: {
    total: ({ activity }) => activity.gets,
    time_in_millis: ({ activity }) => activity.calls.get.ms,
    exists_total: ({ activity }) => activity.gets - activity.missingGets,
    missing_total: ({ activity }) => activity.missingGets,
  },
  search: {
    query_total: ({ activity }) => activity.calls.query.count,
    query_time_in_millis: ({ activity }) => activity.calls.query.ms,
    fetch_total: ({ activity }) => activity.calls.fetch.count,
    fetch_time_in_millis: ({ activity }) => activity.calls.fetch.ms,
  },
  merges: { total: ({ activity }) => activity.merges },
  flush: { total: ({ activity }) => activity.flushes },
  segments: {
    count: ({ segments }) => segments.length,
    index_writer_memory_in_bytes: ({ unflushedBytes }) => unflushedBytes,
  },
  translog: {
    operations: ({ versions }) => versions,
    uncommitted_operations: ({ unflushedEvents }) => unflushedEvents,
    uncommitted_size_in_bytes: ({ unflushedBytes }) => unflushedBytes,
  },
  history: {
    versions: ({ versions }) => versions,
    segments: ({ historySegments }) => historySegments,
    size_in_bytes: ({ segments }) => sumOf(segments, ({ isHistory, bytes }) => (isHistory ? bytes : 0)),
  },
} satisfies Record<string, Record<string, Figure>>;

const NO_CACHE = { memory_size_in_bytes: 0, hit_count: 0, miss_count: 0, evictions: 0 };

/**
 * Sections that monitoring tools expect. Those with zeros are of machinery that Annal does not have, and the
 * empty ones are of things that it does not measure by shard.
 */
const UNMEASURED = {
  refresh: () => ({ total: 0, total_time_in_millis: 0 }),
  warmer: () => ({ current: 0, total: 0, total_time_in_millis: 0 }),
  query_cache: () => NO_CACHE,
  request_cache: () => NO_CACHE,
  completion: () => ({ size_in_bytes: 0 }),
  fielddata: () => ({}),
  recovery: () => ({}),
};

export function totalOf(shards: readonly SurveyedShard[], figure: Figure): number {
  return Math.round(sumOf(shards, ({ statistics }) => figure(statistics)));
}

function totalsOf(figures: Record<string, Figure>): (shards: readonly SurveyedShard[]) => object {
  return (shards) =>
    Object.fromEntries(Object.entries(figures).map(([name, figure]) => [name, totalOf(shards, figure)]));
}

const MEASURED = Object.fromEntries(
  Object.entries(FIGURES).map(([metric, figures]) => [metric, totalsOf(figures)]),
);

/** The search figures of each statistics group that the patterns pick. */
function groupTotals(shards: readonly SurveyedShard[], patterns: string[]): Map<string, object> | undefined {
  const names = new Set(shards.flatMap(({ statistics }) => [...statistics.activity.groups.keys()]));
  const picked = [...names].filter((name) => isPicked(patterns, name)).sort();
  const totalsIn = (name: string) =>
    MEASURED.search(shards.flatMap((shard) => narrowedToGroup(shard, name) ?? []));
  return picked.length > 0 ? new Map(picked.map((name) => [name, totalsIn(name)])) : undefined;
}

function narrowedToGroup(shard: SurveyedShard, name: string): SurveyedShard | undefined {
  const { statistics } = shard;
  const calls = statistics.activity.groups.get(name);
  return calls && { ...shard, statistics: { ...statistics, activity: { ...statistics.activity, calls } } };
}

export type IndexMetricsRenderer = (shards: readonly SurveyedShard[]) => Record<string, unknown>;

/** OpenSearch answers the metric `merge` under the name `merges`. */
export function selectIndexMetrics(list?: string, groups: string[] = []): IndexMetricsRenderer {
  const metrics = new Metrics<readonly SurveyedShard[]>({
    ...MEASURED,
    search: (shards) => ({ ...MEASURED.search(shards), groups: groupTotals(shards, groups) }),
    ...UNMEASURED,
  });
  return metrics.select(list?.replace(/\bmerge\b/, 'merges'));
}
