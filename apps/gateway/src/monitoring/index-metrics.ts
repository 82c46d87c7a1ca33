import { type ShardStatistics, sizeOf } from '#shard';
import { Metrics } from './metrics';
import { sumOf, type SurveyedShard } from './shard-survey';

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

const ABSENT = [
  'completion',
  'fielddata',
  'query_cache',
  'recovery',
  'refresh',
  'request_cache',
  'suggest',
  'warmer',
];

export function totalOf(shards: readonly SurveyedShard[], figure: Figure): number {
  return Math.round(sumOf(shards, ({ statistics }) => figure(statistics)));
}

function totalsOf(figures: Record<string, Figure>): (shards: readonly SurveyedShard[]) => object {
  return (shards) =>
    Object.fromEntries(Object.entries(figures).map(([name, figure]) => [name, totalOf(shards, figure)]));
}

const INDEX_METRICS = new Metrics(
  Object.fromEntries(Object.entries(FIGURES).map(([metric, figures]) => [metric, totalsOf(figures)])),
  ABSENT,
);

export type IndexMetricsRenderer = (shards: readonly SurveyedShard[]) => Record<string, unknown>;

/** OpenSearch answers the metric `merge` under the name `merges`. */
export function selectIndexMetrics(list?: string): IndexMetricsRenderer {
  return INDEX_METRICS.select(list?.replace(/\bmerge\b/, 'merges'));
}
