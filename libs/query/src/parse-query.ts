import type { JsonValue } from '#json';
import { RootsQuery } from './compound/roots-query';
import { QUERY_KINDS } from './queries/registry';
import type { Query } from './query';
import type { QueryContext } from './query-context';
import { QueryParser } from './query-parser';

/**
 * Reads a query of the DSL for one index. Terms lookups must have been resolved: see `resolveTermsLookups`.
 *
 * Throws `query_shard_exception` if the query does not suit this index's mapping or is past a limit. Any other
 * `AnnalError` means that it is malformed or refused for every index.
 */
export function parseQuery(json: JsonValue | undefined, context: QueryContext): Query {
  const query = new QueryParser(context, QUERY_KINDS).parse(json);
  return context.mapping.nestedPaths.length > 0 ? new RootsQuery(query) : query;
}
