import { Inject, Injectable } from '@nestjs/common';
import { illegalArgument, invalidRequest } from '#errors';
import type { Clock, Micros } from '#events';
import { clusterSettingsOf, type Expression, MetadataView, resolveIndices } from '#metadata';
import { CLOCK } from '#platform';
import { checkQueryForm } from '#query';
import type { SearchRequest } from '#search';
import { CLUSTER_SETTINGS } from '#settings';
import { indicesOptionsOf } from '../http';
import { ReadTargets } from '../shards/read-targets';
import { checkScrollable } from './long-reads/continuation';
import { PointsInTime } from './long-reads/points-in-time';
import { SearchRunner } from './rounds/search-runner';
import type { SearchedShard, SearchPlan, SearchScope } from './search-plan';
import type { RunParameters } from './search-shapes';
import { commonTimeOf, searchedShardsOf } from './searched-shards';
import { TermsLookups } from './terms-lookups';

/** In a search of more shards than this, those that cannot match are skipped: OpenSearch's default. */
const DEFAULT_PRE_FILTER_SHARDS = 128;

/** Resolves what a request names: indices, a point in time, boosts and terms lookups. */
@Injectable()
export class SearchPlanner {
  constructor(
    private readonly targets: ReadTargets,
    private readonly pointsInTime: PointsInTime,
    private readonly lookups: TermsLookups,
    private readonly runner: SearchRunner,
    private readonly metadata: MetadataView,
    @Inject(CLOCK) private readonly clock: Clock,
  ) {}

  /** Plans a search that is answered in one page. */
  plan(expression: Expression, request: SearchRequest, parameters: RunParameters): Promise<SearchPlan> {
    if (request.slice && !request.pit) throw illegalArgument('[slice] needs a scroll or a point in time');
    return this.resolve(expression, request, parameters);
  }

  /** Plans the first page of many. */
  planScroll(expression: Expression, request: SearchRequest, parameters: RunParameters): Promise<SearchPlan> {
    checkScrollable(request);
    return this.resolve(expression, request, parameters);
  }

  private async resolve(
    expression: Expression,
    given: SearchRequest,
    parameters: RunParameters,
  ): Promise<SearchPlan> {
    const now = this.clock.now();
    const { request, shards, asOf } = given.pit
      ? await this.pointsInTime.scopeOf(expression, given, parameters)
      : await this.scopeOf(expression, given, parameters, now);
    this.targets.checkQueries(
      request,
      shards.map(({ subject }) => subject.index),
    );
    const plan: SearchPlan = {
      request: await this.withLookups(request, asOf, now),
      shards: request.indexBoosts.length > 0 ? this.boosted(shards, request, parameters, now) : shards,
      now,
      allowsPartial: parameters.allow_partial_search_results ?? this.allowsPartialByDefault,
      cancelAfter: parameters.cancel_after_time_interval,
      maySkip: shards.length > (parameters.pre_filter_shard_size ?? DEFAULT_PRE_FILTER_SHARDS),
      batchSize: parameters.batched_reduce_size,
      concurrency: parameters.max_concurrent_shard_requests,
    };
    // Shards check the query. Where there is none, a malformed one must not pass for one that finds nothing.
    if (shards.length === 0) checkQueryForm(plan.request.query);
    if (parameters.search_type === 'dfs_query_then_fetch' && shards.length > 1) {
      plan.counts = await this.runner.countForScoring(plan);
    }
    return plan;
  }

  private get allowsPartialByDefault(): boolean {
    return CLUSTER_SETTINGS.flag(
      clusterSettingsOf(this.metadata.current),
      'search.default_allow_partial_results',
    );
  }

  private async scopeOf(
    expression: Expression,
    request: SearchRequest,
    parameters: RunParameters,
    now: Micros,
  ): Promise<SearchScope> {
    if (request.sort.some(({ field }) => field === '_shard_doc')) {
      throw invalidRequest('[_shard_doc] needs a point in time; without one, sort by [_doc]');
    }
    const targets = await this.targets.resolve(expression, parameters, now);
    const shards = searchedShardsOf(targets, parameters.preference);
    return { request, shards, asOf: commonTimeOf(targets) };
  }

  private async withLookups(
    request: SearchRequest,
    asOf: Micros | undefined,
    now: Micros,
  ): Promise<SearchRequest> {
    const given = [
      request.query,
      request.postFilter ?? null,
      request.aggs ?? null,
      ...request.rescore.map(({ query }) => query),
    ];
    const resolved = await this.lookups.resolve(given, asOf, now);
    if (resolved === given) return request;
    const [query, postFilter, aggs, ...rescoring] = resolved;
    const rescore = request.rescore.map((step, i) => ({ ...step, query: rescoring[i] }));
    return { ...request, query, postFilter: postFilter ?? undefined, aggs: aggs ?? undefined, rescore };
  }

  /** An index takes the first boost that names it. */
  private boosted(
    shards: SearchedShard[],
    { indexBoosts }: SearchRequest,
    parameters: RunParameters,
    now: Micros,
  ): SearchedShard[] {
    const options = indicesOptionsOf(parameters, now);
    const boosts = new Map<string, number>();
    for (const { expression, boost } of indexBoosts) {
      for (const { uuid } of resolveIndices(this.metadata.current, expression, options)) {
        if (!boosts.has(uuid)) boosts.set(uuid, boost);
      }
    }
    return shards.map((shard) => ({
      ...shard,
      subject: { ...shard.subject, boost: boosts.get(shard.uuid) },
    }));
  }
}
