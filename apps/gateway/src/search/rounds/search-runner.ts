import { Injectable } from '@nestjs/common';
import { Semaphore } from '#actors';
import type { ShardAggregations } from '#aggregations';
import { AnnalError, isAnnalError } from '#errors';
import { Mapping } from '#mapping';
import { clusterSettingsOf, indexByUuid, MetadataView } from '#metadata';
import { CountForScoring, FetchHits, GetShardTime, QueryShard } from '#protocol';
import { SEARCH_TIMED_OUT } from '#query';
import {
  Gathering,
  groupSearch,
  type HitList,
  mergeRanked,
  type Position,
  type ScoringCounts,
  type SearchHit,
  type ShardResult,
  sumCounts,
  type Winner,
} from '#search';
import { CLUSTER_SETTINGS } from '#settings';
import { ShardClient } from '#shard-client';
import { continuationOf } from '../long-reads/continuation';
import type { SearchedShard, SearchPlan } from '../search-plan';
import { Scatter } from './scatter';
import { searchFailed, type ShardTally } from './shard-failures';

/** Shards whose candidates are all held before those that cannot win are dropped: OpenSearch's default. */
const DEFAULT_BATCH_SIZE = 512;
/** Groups of a collapsed search whose inner hits are searched at a time by default. */
const DEFAULT_GROUP_CONCURRENCY = 4;

/** What a search found. Its aggregations are reduced only when the response is written. */
export interface SearchOutcome {
  plan: SearchPlan;
  /** The shards that answered, each as of the time that it was read at. */
  answered: SearchedShard[];
  tally: ShardTally;
  hits: HitList;
  /** That of the last hit. */
  position?: Position;
  aggregations?: { partials: ShardAggregations[]; mappings: Mapping[]; maxBuckets: number };
  timedOut: boolean;
  terminatedEarly: boolean;
  reducePhases: number;
}

export interface RunOptions {
  signal?: AbortSignal;
  /** The hits begin past this. */
  after?: Position;
  /** Called as each shard answers, with a way to get the totals and aggregations so far. */
  onProgress?: (soFar: () => SearchOutcome) => void;
}

/** Runs a plan: asks its shards for their best matches, merges those, and fetches the winners. */
@Injectable()
export class SearchRunner {
  constructor(
    private readonly client: ShardClient,
    private readonly metadata: MetadataView,
  ) {}

  async run(plan: SearchPlan, { signal, after, onProgress }: RunOptions = {}): Promise<SearchOutcome> {
    const { request, shards, now, counts } = plan;
    const scatter = new Scatter(this.client, this.metadata, plan, signal);
    const gathering = new Gathering(request, plan.batchSize ?? DEFAULT_BATCH_SIZE);
    const maxBuckets = request.aggs === undefined ? 0 : this.maxBuckets;
    const query = { request, now, counts, after, maxBuckets, isOnlyShard: shards.length === 1 };
    await scatter.round(
      'query',
      shards,
      QueryShard,
      ({ subject }) => ({ ...query, subject }),
      (result, { subject }) => {
        gathering.add(subject.ordinal, result);
        onProgress?.(() => this.merge(plan, gathering, scatter).outcome);
      },
    );

    const { outcome, winners, results } = this.merge(plan, gathering, scatter);
    if (outcome.timedOut && !plan.allowsPartial) {
      throw new AnnalError(
        SEARCH_TIMED_OUT,
        'the search ran past its [timeout], and partial results are not allowed',
      );
    }
    const hits = query.isOnlyShard ? results[0].hits! : await this.fetch(outcome, winners, scatter);
    if (request.collapse?.innerHits.length) await this.expand(outcome, winners, hits, signal);
    outcome.hits.hits = hits.filter((hit) => hit !== undefined);
    outcome.tally.successful = shards.length - scatter.failures.length;
    return outcome;
  }

  /** Gives every hit, `size` at a time, as of the moment of the first page. That page alone has the total, and may be empty. */
  async *pages(plan: SearchPlan, signal?: AbortSignal): AsyncGenerator<SearchOutcome> {
    let page = await this.run(plan, { signal });
    const continuation = continuationOf(page);
    yield page;
    while (page.hits.hits.length === plan.request.size) {
      page = await this.run(continuation, { signal, after: page.position });
      if (page.hits.hits.length > 0) yield page;
    }
  }

  /** Fixes shards at the times that they have now. The tally tells of those that are left out, as they failed. */
  async pin(
    plan: Pick<SearchPlan, 'shards' | 'allowsPartial'>,
  ): Promise<{ shards: SearchedShard[]; tally: ShardTally }> {
    const scatter = new Scatter(this.client, this.metadata, plan);
    const shards: SearchedShard[] = [];
    await scatter.round(
      'open',
      plan.shards,
      GetShardTime,
      () => ({}),
      (asOf, shard) => shards.push({ ...shard, asOf }),
    );
    shards.sort((a, b) => a.subject.ordinal - b.subject.ordinal);
    return {
      shards,
      tally: { total: plan.shards.length, successful: shards.length, failures: scatter.failures },
    };
  }

  /** Sums what BM25 counts over the plan's shards. One that fails here fails again in the query, and is reported there. */
  async countForScoring(plan: SearchPlan): Promise<ScoringCounts> {
    const { request, shards, now } = plan;
    const counts: ScoringCounts[] = [];
    const scatter = new Scatter(this.client, this.metadata, plan);
    await scatter.round(
      'dfs',
      shards,
      CountForScoring,
      ({ subject }) => ({ request, now, subject }),
      (own) => counts.push(own),
    );
    return sumCounts(counts);
  }

  private get maxBuckets(): number {
    return CLUSTER_SETTINGS.number(clusterSettingsOf(this.metadata.current), 'search.max_buckets');
  }

  private merge(
    plan: SearchPlan,
    gathering: Gathering,
    { failures }: Scatter,
  ): { outcome: SearchOutcome; winners: Winner[]; results: ShardResult[] } {
    const { request, shards } = plan;
    const byOrdinal = new Map(shards.map((shard) => [shard.subject.ordinal, shard]));
    const gathered = gathering.results;
    const answered = gathered.map(([ordinal, { time }]) => ({ ...byOrdinal.get(ordinal)!, asOf: time }));
    const results = gathered.map(([, result]) => result);
    const { total, maxScore, winners } = reducing(() => mergeRanked(request, results));
    const last = winners.at(-1);
    const outcome: SearchOutcome = {
      plan,
      answered,
      tally: { total: shards.length, successful: answered.length, failures },
      hits: {
        total: totalOf(total, request.trackedHits),
        maxScore: shards.length > 0 ? maxScore : 0,
        hits: [],
      },
      position: last && {
        values: last.candidate.values,
        hit: { shardOrdinal: gathered[last.part][0], seqNo: last.candidate.seqNo },
      },
      aggregations: request.aggs === undefined ? undefined : this.aggregationsOf(answered, results),
      timedOut: results.some(({ timedOut }) => timedOut),
      terminatedEarly: results.some(({ terminatedEarly }) => terminatedEarly),
      reducePhases: gathering.reducePhases,
    };
    return { outcome, winners, results };
  }

  private aggregationsOf(answered: SearchedShard[], results: ShardResult[]): SearchOutcome['aggregations'] {
    const indices = [...new Set(answered.map(({ uuid }) => uuid))].flatMap(
      (uuid) => indexByUuid(this.metadata.current, uuid) ?? [],
    );
    if (indices.length === 0) return undefined;
    return {
      partials: results.flatMap(({ aggregations }) => (aggregations ? [aggregations] : [])),
      mappings: indices.map(({ definition }) => Mapping.of(definition)),
      maxBuckets: this.maxBuckets,
    };
  }

  /** Gives the hit of each winner, or nothing where its shard has failed since the query. */
  private async fetch(
    { plan, answered }: SearchOutcome,
    winners: Winner[],
    scatter: Scatter,
  ): Promise<(SearchHit | undefined)[]> {
    const { request, now, counts } = plan;
    const places = new Map<SearchedShard, number[]>();
    winners.forEach(({ part }, place) => {
      if (!places.get(answered[part])?.push(place)) places.set(answered[part], [place]);
    });
    const hits = new Array<SearchHit | undefined>(winners.length).fill(undefined);
    await scatter.round(
      'fetch',
      [...places.keys()],
      FetchHits,
      (shard) => ({
        request,
        now,
        counts,
        subject: shard.subject,
        candidates: places.get(shard)!.map((place) => winners[place].candidate),
      }),
      (fetched, shard) => places.get(shard)!.forEach((place, i) => (hits[place] = fetched[i])),
    );
    return hits;
  }

  /** Gives each hit of a collapsed search the inner hits of its group, as of the times that the search saw. */
  private async expand(
    { plan, answered }: SearchOutcome,
    winners: Winner[],
    hits: (SearchHit | undefined)[],
    signal?: AbortSignal,
  ): Promise<void> {
    const { field, innerHits, concurrency = DEFAULT_GROUP_CONCURRENCY } = plan.request.collapse!;
    const slots = new Semaphore(concurrency);
    const expandOne = async (hit: SearchHit, { candidate }: Winner): Promise<void> => {
      for (const inner of innerHits) {
        const request = groupSearch(plan.request, field, candidate.group ?? null, inner);
        const group = await this.run(
          { ...plan, request, shards: answered, allowsPartial: false },
          { signal },
        );
        (hit.inner_hits ??= new Map()).set(inner.name ?? field, group.hits);
      }
    };
    await Promise.all(hits.map(async (hit, place) => hit && slots.run(() => expandOne(hit, winners[place]))));
  }
}

/** Reports a refusal in the course of merging as OpenSearch does. */
export function reducing<T>(reduce: () => T): T {
  try {
    return reduce();
  } catch (error) {
    throw isAnnalError(error) ? searchFailed('fetch', error.message, [], AnnalError.describe(error)) : error;
  }
}

function totalOf(count: number, trackedHits: number | undefined): HitList['total'] {
  if (trackedHits === undefined) return undefined;
  return count > trackedHits ? { value: trackedHits, relation: 'gte' } : { value: count, relation: 'eq' };
}
