import { Aggregations } from '#aggregations';
import { millisOf } from '#events';
import { Mapping } from '#mapping';
import { type HitForm, renderHitList, topHitsMerger } from '#search';
import type { SearchOutcome } from './rounds/search-outcome';
import { reducing, renderShards } from './rounds/shard-failures';
import type { FormParameters } from './search-shapes';

/** The response to a search that began at `startedAt`, by `performance.now()`. */
export function renderSearch(outcome: SearchOutcome, parameters: FormParameters, startedAt: number): object {
  const { request } = outcome.plan;
  const form = { totalAsInteger: parameters.rest_total_hits_as_int };
  const aggregations = reduceAggregations(outcome, form, parameters.typed_keys);
  return {
    pit_id: request.pit?.id,
    took: Math.round(performance.now() - startedAt),
    timed_out: outcome.timedOut,
    terminated_early: request.terminateAfter && outcome.terminatedEarly,
    num_reduce_phases: outcome.reducePhases > 1 ? outcome.reducePhases : undefined,
    earliest_time: outcome.earliestTime,
    _shards: renderShards(outcome.tally),
    hits: renderHitList(outcome.hits, form),
    aggregations,
  };
}

export function renderCount({ plan, hits, tally, terminatedEarly, earliestTime }: SearchOutcome): object {
  return {
    terminated_early: plan.request.terminateAfter && terminatedEarly,
    count: hits.total?.value,
    earliest_time: earliestTime,
    _shards: renderShards(tally),
  };
}

function reduceAggregations(
  { plan, aggregations: collected }: SearchOutcome,
  form: HitForm,
  typedKeys?: boolean,
): object | undefined {
  const aggregations = collected && Aggregations.parse(plan.request.aggs!);
  if (!aggregations || aggregations.isEmpty) return undefined;
  const { partials, definitions, maxBuckets } = collected;
  const mappings = definitions.map((definition) => Mapping.of(definition));
  const options = {
    mappings,
    maxBuckets,
    typedKeys,
    now: millisOf(plan.now),
    mergeTopHits: topHitsMerger(form),
  };
  return reducing(() => aggregations.reduce(partials, options));
}
