import { Aggregations, type ShardAggregations } from '#aggregations';
import { Checkpoint, type ShardSearch } from '#query';
import { HitFetcher } from '../fetch/hit-fetcher';
import { topHitsCollector } from '../fetch/top-hits';
import { needsScores } from '../request/hit-options';
import { checkSearchLimits } from '../request/index-limits';
import type { SearchRequest } from '../request/search-request';
import { isDocumentOrder, isRelevance } from '../request/sort-clauses';
import { seqNoOfDocumentValue } from '../sort/built-in-keys';
import type { Position } from '../sort/candidate';
import { type Located, Sorter } from '../sort/sorter';
import { countMatches } from './match-sets';
import { Matcher } from './matcher';
import { maxScoreOf } from './max-score';
import type { ShardQuery, ShardRequest, ShardResult } from './messages';
import { Rescorer } from './rescoring';
import { noCounts, recordingInto, type ScoringCounts } from './scoring-counts';
import { type OpenShard, ShardContext } from './shard-context';

/** Matches, ranks and aggregates in one shard. */
export async function queryShard(shard: OpenShard, query: ShardQuery): Promise<ShardResult> {
  const { request } = query;
  const context = new ShardContext(shard, query);
  checkSearchLimits(request, context.settings);
  const sorter = await Sorter.bind(context, request);
  const after = query.after ?? (request.searchAfter && sorter.readPosition(request.searchAfter));
  const fetcher = HitFetcher.forSearch(context, request, sorter);
  const aggregations = request.aggs === undefined ? undefined : Aggregations.parse(request.aggs);
  if (query.subject.history) {
    context.expired.admit(context.filteredQuery);
    if (aggregations?.readsWholeShard) context.expired.admitAll();
  }

  const { timeout } = request;
  const timed = timeout
    ? { ...context.search, checkpoint: new Checkpoint({ signal: shard.signal, timeout }) }
    : context.search;
  const scores = (request.size > 0 && needsScores(request)) || Boolean(aggregations?.needsScores);
  const matcher = new Matcher(context, request, timed, scores);
  const isSkipped = query.maySkip === true && !aggregations?.readsWholeShard && context.cannotMatch;
  if (!isSkipped) await match(context, request, matcher, after);

  const top = await rank(context, request, sorter, matcher, after);
  return {
    time: shard.view.time,
    total: matcher.leastTotal ?? countMatches(matcher.hits),
    maxScore: request.size > 0 ? maxScoreOf(request, matcher.hits, after ? undefined : top) : undefined,
    candidates: top.map(({ candidate }) => candidate),
    sortKinds: sorter.kinds,
    hits: query.isOnlyShard ? await fetcher.fetch(top.slice(request.from)) : undefined,
    aggregations: aggregations && (await aggregate(context, query, aggregations, matcher, timed)),
    cutAt: context.expired.cutAt,
    isSkipped,
    timedOut: matcher.timedOut,
    terminatedEarly: matcher.terminatedEarly,
  };
}

/** The first round of `dfs_query_then_fetch`. */
export async function countForScoring(shard: OpenShard, shardRequest: ShardRequest): Promise<ScoringCounts> {
  const context = new ShardContext(shard, shardRequest);
  const counts = noCounts();
  const search = { ...context.search, statistics: recordingInto(counts) };
  const rescoring = shardRequest.request.rescore.map(({ query }) => context.parse(query));
  for (const query of [context.query, ...rescoring]) await query.weight(search);
  return counts;
}

function match(
  context: ShardContext,
  request: SearchRequest,
  matcher: Matcher,
  after?: Position,
): Promise<void> {
  if (needsOnlyNextPage(request)) {
    const afterSeqNo = after ? seqNoOfDocumentValue(Number(after.values[0]), context.subject.ordinal) : -1;
    return matcher.findNext(request.from + request.size, afterSeqNo);
  }
  return !after && needsOnlyBest(request) ? matcher.findBest(rankedCount(request)) : matcher.findAll();
}

/** Whether the search wants nothing but the next hits in document order. */
function needsOnlyNextPage(request: SearchRequest): boolean {
  const { sort, trackedHits, aggs, collapse, terminateAfter, trackScores, timeout } = request;
  const seesAll =
    trackedHits !== undefined || aggs !== undefined || collapse || terminateAfter || trackScores;
  // After a time-out, a range of `_seq_no` may be done in only some segments.
  return isDocumentOrder(sort[0]) && !sort[0].descending && !seesAll && timeout === undefined;
}

/** Whether the search wants nothing but the best scores, and a total that may be cut short. */
function needsOnlyBest(request: SearchRequest): boolean {
  const { sort, size, trackedHits, aggs, postFilter, minScore, collapse, slice, terminateAfter } = request;
  const narrowsOrSeesAll = [aggs, postFilter, minScore, collapse, slice, terminateAfter].some(
    (part) => part !== undefined,
  );
  return isRelevance(sort) && size > 0 && trackedHits !== Infinity && !narrowsOrSeesAll;
}

/** The hits that are ranked before any rescoring. */
function rankedCount({ from, size, rescore }: SearchRequest): number {
  return Math.max(from + size, ...rescore.map(({ windowSize }) => windowSize));
}

async function rank(
  context: ShardContext,
  request: SearchRequest,
  sorter: Sorter,
  { hits }: Matcher,
  after: Position | undefined,
): Promise<Located[]> {
  if (request.size === 0) return [];
  const wanted = request.from + request.size;
  let top = await sorter.top(hits, rankedCount(request), after);
  for (const step of request.rescore) top = await (await Rescorer.bind(context, step)).rescore(top);
  return top.slice(0, wanted);
}

function aggregate(
  context: ShardContext,
  query: ShardQuery,
  aggregations: Aggregations,
  matcher: Matcher,
  search: ShardSearch,
): Promise<ShardAggregations | undefined> {
  const { filter } = context.subject;
  return matcher.untilTimeout(() =>
    aggregations.collect(matcher.matches, {
      search,
      mapping: context.mapping,
      settings: context.settings,
      index: context.subject.index,
      now: context.nowMillis,
      maxBuckets: query.maxBuckets,
      isOnlyShard: query.isOnlyShard,
      aliasFilter: filter && context.parse(filter),
      parseQuery: (json, nestedPath) => context.parse(json, nestedPath),
      collectTopHits: topHitsCollector(context),
    }),
  );
}
