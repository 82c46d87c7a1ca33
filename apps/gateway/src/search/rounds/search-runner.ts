import { Injectable } from '@nestjs/common';
import { Semaphore } from '#actors';
import { AnnalError } from '#errors';
import { horizonOf, indexByUuid, MetadataView } from '#metadata';
import { CountForScoring, FetchHits, GetShardTime, QueryShard } from '#protocol';
import { SEARCH_TIMED_OUT } from '#query';
import {
  Gathering,
  groupSearch,
  type Position,
  type ScoringCounts,
  type SearchHit,
  sumCounts,
  type Winner,
} from '#search';
import { ShardClient } from '#shard-client';
import { continuationOf } from '../long-reads/continuation';
import type { SearchedShard, SearchPlan } from '../search-plan';
import { Scatter } from './scatter';
import { maxBucketsOf, mergeResults, type QueryOutcome, type SearchOutcome } from './search-outcome';
import type { ShardTally } from './shard-failures';

/** Shards whose candidates are all held before those that cannot win are dropped: OpenSearch's default. */
const DEFAULT_BATCH_SIZE = 512;
/** Groups of a collapsed search whose inner hits are searched at a time by default. */
const DEFAULT_GROUP_CONCURRENCY = 4;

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
    const { request, shards, now, counts, maySkip } = plan;
    const scatter = new Scatter(this.client, this.metadata, plan, signal);
    const gathering = new Gathering(request, plan.batchSize ?? DEFAULT_BATCH_SIZE);
    const maxBuckets = request.aggs === undefined ? 0 : maxBucketsOf(this.metadata.current);
    const query = { request, now, counts, after, maxBuckets, maySkip, isOnlyShard: shards.length === 1 };
    const merge = (): QueryOutcome => mergeResults(plan, gathering, scatter.failures, this.metadata.current);
    await scatter.round(
      'query',
      shards,
      QueryShard,
      ({ subject }) => ({ ...query, subject }),
      (result, { subject }) => {
        gathering.add(subject.ordinal, result);
        onProgress?.(() => merge().outcome);
      },
    );

    const { outcome, winners } = merge();
    if (outcome.timedOut && !plan.allowsPartial) {
      throw new AnnalError(
        SEARCH_TIMED_OUT,
        'the search ran past its [timeout], and partial results are not allowed',
      );
    }
    const hits = query.isOnlyShard
      ? gathering.resultOf(shards[0].subject.ordinal)!.hits!
      : await this.fetch(outcome, winners, scatter);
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
      (asOf, shard) =>
        shards.push({ ...shard, asOf, horizon: horizonOf(indexByUuid(this.metadata.current, shard.uuid)) }),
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
