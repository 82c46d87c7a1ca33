import type { JsonObject, JsonValue } from '#json';
import { parsingError, type QueryParameters } from '#query';
import { soleQueryOf } from '../search/read-search';

/** The query of a request whose body may hold nothing else: from the body, or else from `q`. */
export function requestedQuery(
  body: JsonObject | undefined,
  parameters: QueryParameters,
): JsonValue | undefined {
  const other = Object.keys(body ?? {}).find((key) => key !== 'query');
  if (other !== undefined)
    throw parsingError(`request does not support [${other}]; put the query under [query]`);
  return soleQueryOf(body?.query, parameters);
}

/** What a search through an alias runs. */
export function withAliasFilter(query: JsonValue, filter: JsonValue | undefined): JsonValue {
  return filter === undefined ? query : { bool: { must: query, filter } };
}
