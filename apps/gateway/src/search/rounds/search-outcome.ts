import type { ShardAggregations } from '#aggregations';
import { formatMicros, historyExpired, type IndexDefinition } from '#events';
import { type ClusterMetadata, clusterSettingsOf, indexByUuid } from '#metadata';
import {
  type Gathering,
  type HitList,
  mergeRanked,
  type Position,
  type ShardResult,
  type Winner,
} from '#search';
import { CLUSTER_SETTINGS } from '#settings';
import type { SearchedShard, SearchPlan } from '../search-plan';
import { reducing, type ShardFailure, type ShardTally } from './shard-failures';

/** What a search found, as plain data. Its aggregations are reduced only when the response is written. */
export interface SearchOutcome {
  plan: SearchPlan;
  /** The shards that answered, each as of the time that it was read at. */
  answered: SearchedShard[];
  tally: ShardTally;
  hits: HitList;
  /** That of the last hit. */
  position?: Position;
  aggregations?: { partials: ShardAggregations[]; definitions: IndexDefinition[]; maxBuckets: number };
  /** Set if it had to do without deleted history: the earliest time that is whole in every index. */
  earliestTime?: string;
  timedOut: boolean;
  terminatedEarly: boolean;
  reducePhases: number;
}

/** An outcome whose hits are still to be fetched. A winner's `part` is the place of its shard in `answered`. */
export interface QueryOutcome {
  outcome: SearchOutcome;
  winners: Winner[];
}

/** Before any shard has answered. */
export function emptyOutcome(plan: SearchPlan): SearchOutcome {
  const tally = { total: plan.shards.length, successful: 0, failures: [] };
  const hits: HitList = { total: { value: 0, relation: 'gte' }, hits: [] };
  return { plan, answered: [], tally, hits, timedOut: false, terminatedEarly: false, reducePhases: 1 };
}

/** Merges what the shards have answered so far. */
export function mergeResults(
  plan: SearchPlan,
  gathering: Gathering,
  failures: ShardFailure[],
  metadata: ClusterMetadata,
): QueryOutcome {
  const { request, shards } = plan;
  const answered: SearchedShard[] = [];
  const results: ShardResult[] = [];
  for (const shard of shards) {
    const result = gathering.resultOf(shard.subject.ordinal);
    if (!result) continue;
    answered.push({ ...shard, asOf: result.time, horizon: shard.horizon ?? result.cutAt ?? 0 });
    results.push(result);
  }
  const { total, maxScore, winners } = reducing(() => mergeRanked(request, results));
  const isWhole = answered.length + failures.length === shards.length;
  const last = winners.at(-1);
  const outcome: SearchOutcome = {
    plan,
    answered,
    tally: { total: shards.length, successful: answered.length, skipped: countSkipped(results), failures },
    hits: {
      total: totalOf(total, request.trackedHits, isWhole),
      maxScore: shards.length > 0 ? maxScore : 0,
      hits: [],
    },
    position: last && positionOf(last, answered[last.part]),
    aggregations: request.aggs === undefined ? undefined : aggregationsOf(answered, results, metadata),
    earliestTime: earliestTimeOf(answered, results),
    timedOut: results.some(({ timedOut }) => timedOut),
    terminatedEarly: results.some(({ terminatedEarly }) => terminatedEarly),
    reducePhases: gathering.reducePhases,
  };
  return { outcome, winners };
}

export function maxBucketsOf(metadata: ClusterMetadata): number {
  return CLUSTER_SETTINGS.number(clusterSettingsOf(metadata), 'search.max_buckets');
}

/** A scroll or a point in time cannot keep its promise once versions that it showed are gone. */
function earliestTimeOf(answered: SearchedShard[], results: ShardResult[]): string | undefined {
  const horizon = results.reduce((latest, { cutAt = 0 }) => Math.max(latest, cutAt), 0);
  if (results.some(({ cutAt = 0 }, place) => cutAt > answered[place].horizon!)) throw historyExpired(horizon);
  return horizon > 0 ? formatMicros(horizon) : undefined;
}

/** If none can match, one still gives the response its shape, and OpenSearch counts that one as searched. */
function countSkipped(results: ShardResult[]): number {
  const skipped = results.filter(({ isSkipped }) => isSkipped).length;
  return skipped === results.length ? Math.max(0, skipped - 1) : skipped;
}

function totalOf(count: number, trackedHits: number | undefined, isWhole: boolean): HitList['total'] {
  if (trackedHits === undefined) return undefined;
  return { value: Math.min(count, trackedHits), relation: isWhole && count <= trackedHits ? 'eq' : 'gte' };
}

function positionOf({ candidate: { values, seqNo } }: Winner, { subject }: SearchedShard): Position {
  return { values, hit: { shardOrdinal: subject.ordinal, seqNo } };
}

function aggregationsOf(
  answered: SearchedShard[],
  results: ShardResult[],
  metadata: ClusterMetadata,
): SearchOutcome['aggregations'] {
  const uuids = new Set(answered.map(({ uuid }) => uuid));
  const definitions = [...uuids].flatMap((uuid) => indexByUuid(metadata, uuid)?.definition ?? []);
  if (definitions.length === 0) return undefined;
  const partials = results.flatMap(({ aggregations }) => (aggregations ? [aggregations] : []));
  return { partials, definitions, maxBuckets: maxBucketsOf(metadata) };
}
