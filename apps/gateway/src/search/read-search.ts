import { illegalArgument, invalidRequest } from '#errors';
import type { JsonObject, JsonValue } from '#json';
import { queryFromParameters } from '#query';
import { parseSearch, type SearchRequest } from '#search';
import { bindBody, sourceFilterOf, type SourceParameters } from '../http';
import {
  type BodyParameters,
  type FormParameters,
  type QueryStringParameters,
  SearchBody,
} from './search-shapes';

const SAME_IN_BODY = [
  'from',
  'size',
  'stored_fields',
  'stats',
  'timeout',
  'track_total_hits',
  'terminate_after',
  'track_scores',
  'explain',
  'version',
  'seq_no_primary_term',
  'include_named_queries_score',
] as const;

export type UrlSearch = BodyParameters & SourceParameters & QueryStringParameters & FormParameters;

/** Reads a search from its body and its URL. Where both give something, the URL wins; sorts are joined. */
export function readSearch(body: JsonObject, url: UrlSearch, defaults: JsonObject = {}): SearchRequest {
  bindBody(SearchBody, body, 'parsing_exception');
  const json = { ...defaults, ...body };
  for (const name of SAME_IN_BODY) if (url[name] !== undefined) json[name] = url[name];
  const query = queryFromParameters(url);
  if (query) json.query = query;
  if (url.sort) json.sort = joined(json.sort, url.sort.map(sortItemOf));
  if (url.docvalue_fields) json.docvalue_fields = joined(json.docvalue_fields, url.docvalue_fields);
  if (url.rest_total_hits_as_int) json.track_total_hits ??= true;
  const source = sourceFilterOf(url);
  if (source)
    json._source = source.fetch && { includes: [...source.includes], excludes: [...source.excludes] };

  const request = parseSearch(json);
  if (url.rest_total_hits_as_int && Number.isFinite(request.trackedHits)) {
    throw illegalArgument(
      `[rest_total_hits_as_int] needs [track_total_hits] to be true or false, not ${request.trackedHits}`,
    );
  }
  return request;
}

/** The query of a request that is no search: from its body or from `q`. Both at once are refused. */
export function soleQueryOf(
  inBody: JsonValue | undefined,
  url: QueryStringParameters,
): JsonValue | undefined {
  const inUrl = queryFromParameters(url);
  if (inUrl && inBody !== undefined) throw invalidRequest('give a query in the body or in [q], not in both');
  return inBody ?? inUrl;
}

function joined(given: JsonValue | undefined, more: JsonValue[]): JsonValue[] {
  return Array.isArray(given) ? [...given, ...more] : given == null ? more : [given, ...more];
}

/** Reads `field` or `field:desc`. */
function sortItemOf(text: string): JsonValue {
  const colon = text.lastIndexOf(':');
  return colon < 0 ? text : { [text.slice(0, colon)]: text.slice(colon + 1) };
}
