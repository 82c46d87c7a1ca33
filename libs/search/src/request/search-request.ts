import { Aggregations } from '#aggregations';
import { illegalArgument } from '#errors';
import { isJsonObject, type JsonValue } from '#json';
import { parseDuration } from '#notation';
import { DslObject, parsingError } from '#query';
import { type HitOptions, readHitOptions, refuseUnlessEmpty } from './hit-options';
import { type Collapse, parseCollapse } from './inner-hits';
import { parseRescore, type Rescore } from './rescore';
import { BY_RELEVANCE, isDocumentOrder, isRelevance } from './sort-clauses';

const DEFAULT_SIZE = 10;
/** Hits up to which OpenSearch reports an exact total unless asked for more. Clients rely on the cut. */
const DEFAULT_TRACKED_HITS = 10_000;

/** Characters in the name of a statistics group, since each shard keeps the names. */
const MAX_GROUP_NAME_LENGTH = 255;

const MATCH_ALL: JsonValue = { match_all: {} };

/** One of `max` parts of a scroll or a point in time, which together hold each hit once. */
export interface Slice {
  id: number;
  max: number;
  field?: string;
}

/** The body of a search as plain data. Queries and aggregations stay JSON, as they mean something else in each index. */
export interface SearchRequest extends HitOptions {
  query: JsonValue;
  postFilter?: JsonValue;
  aggs?: JsonValue;
  minScore?: number;
  searchAfter?: JsonValue[];
  collapse?: Collapse;
  rescore: Rescore[];
  slice?: Slice;
  /** Matches that each shard takes at most. */
  terminateAfter?: number;
  /** Milliseconds after which a shard answers with what it has. */
  timeout?: number;
  /** Hits up to which the total is exact. Unset: there is no total. */
  trackedHits?: number;
  /** The groups under which `_stats` counts it. */
  statisticsGroups?: string[];
  indexBoosts: { expression: string; boost: number }[];
  /** Whether `matched_queries` gives each query's score. */
  namedQueryScores: boolean;
  /** `keepAlive` is in milliseconds. */
  pit?: { id: string; keepAlive?: number };
}

/** Reads the body of a search, and refuses whatever is wrong without regard to a mapping. */
export function parseSearch(json: JsonValue): SearchRequest {
  const request = DslObject.read(json, 'search', readSearch);
  if (request.aggs !== undefined) Aggregations.parse(request.aggs);
  if (request.searchAfter && request.from > 0)
    throw illegalArgument('[from] must be 0 beside [search_after]');
  if (request.collapse) checkCollapse(request, request.collapse);
  if (request.rescore.length > 0 && (!isRelevance(request.sort) || request.searchAfter)) {
    throw illegalArgument('[rescore] orders hits by score, so it cannot go with [sort] or [search_after]');
  }
  return request;
}

function readSearch(body: DslObject): SearchRequest {
  const collapse = body.value('collapse');
  const timeout = readDuration(body, 'timeout') ?? -1;
  refuseUnlessEmpty(body, 'ext', 'runtime_mappings');
  if (body.boolean('profile')) body.refuse('profile');
  // A spread with keys after it would have the engine make new hidden classes for every search.
  return Object.assign(readHitOptions(body, DEFAULT_SIZE), {
    query: body.value('query') ?? MATCH_ALL,
    postFilter: body.value('post_filter'),
    aggs: body.value('aggs') ?? body.value('aggregations'),
    minScore: body.number('min_score'),
    searchAfter: body.list('search_after'),
    collapse: collapse === undefined ? undefined : parseCollapse(collapse),
    rescore: body.list('rescore')?.map(parseRescore) ?? [],
    slice: body.object('slice', readSlice),
    terminateAfter: body.integer('terminate_after', 0) || undefined,
    timeout: timeout > 0 ? timeout : undefined,
    trackedHits: readTrackedHits(body),
    statisticsGroups: readGroups(body),
    indexBoosts: body.list('indices_boost')?.flatMap(parseIndexBoosts) ?? [],
    namedQueryScores: body.boolean('include_named_queries_score') ?? false,
    pit: body.object('pit', (pit) => ({
      id: pit.string('id') ?? pit.missing('id'),
      keepAlive: readDuration(pit, 'keep_alive'),
    })),
  });
}

function readDuration(object: DslObject, key: string): number | undefined {
  const text = object.string(key);
  return text === undefined ? undefined : parseDuration(text, key);
}

function readTrackedHits(body: DslObject): number | undefined {
  const word = body.string('track_total_hits');
  if (word === undefined) return DEFAULT_TRACKED_HITS;
  if (word === 'true' || word === '') return Infinity;
  const limit = word === 'false' ? -1 : body.integer('track_total_hits', -1);
  return limit === -1 ? undefined : limit;
}

function readGroups(body: DslObject): string[] | undefined {
  const names = body.strings('stats');
  if (names?.some((name) => name.length > MAX_GROUP_NAME_LENGTH))
    throw illegalArgument(`a name in [stats] may have at most ${MAX_GROUP_NAME_LENGTH} characters`);
  return names && [...new Set(names)];
}

function readSlice(options: DslObject): Slice {
  const id = options.integer('id', 0) ?? options.missing('id');
  const max = options.integer('max', 2) ?? options.missing('max');
  if (id >= max) throw illegalArgument(`the [id] of a slice must be below its [max], which is ${max}`);
  return { id, max, field: options.string('field') };
}

function parseIndexBoosts(json: JsonValue): SearchRequest['indexBoosts'] {
  if (!isJsonObject(json))
    throw parsingError('each item of [indices_boost] must be an object such as {"logs": 2}');
  const boosts = new DslObject(json, 'indices_boost');
  return Object.keys(json).map((expression) => {
    const boost = boosts.number(expression) ?? boosts.missing(expression);
    if (boost < 0) throw illegalArgument(`the boost of [${expression}] cannot be negative`);
    return { expression, boost };
  });
}

function checkCollapse({ searchAfter, sort, rescore }: SearchRequest, { field }: Collapse): void {
  if (rescore.length > 0) throw illegalArgument('[collapse] cannot go with [rescore]');
  if (searchAfter && (sort.length !== 1 || sort[0].field !== field)) {
    throw illegalArgument(`[collapse] can go with [search_after] only if the sort is by [${field}] alone`);
  }
}

/** Ends a sort with `_shard_doc`, so that `search_after` passes over no hit that ties with the last of a page. */
export function withTiebreaker(request: SearchRequest): SearchRequest {
  const { sort, searchAfter, collapse } = request;
  if (sort === BY_RELEVANCE || request.rescore.length > 0) return request;
  if (sort.some(isDocumentOrder) || collapse || searchAfter?.length === sort.length) return request;
  return { ...request, sort: [...sort, { field: '_shard_doc', descending: false }] };
}
