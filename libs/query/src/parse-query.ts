import { isAnnalError } from '#errors';
import type { JsonValue } from '#json';
import { Mapping } from '#mapping';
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

const NO_FIELDS = { mappings: {}, settings: {} };

/** Throws if a query is malformed or refused whatever the index, so that it can be checked where there is none. */
export function checkQueryForm(json: JsonValue | undefined): void {
  try {
    parseQuery(json, { mapping: Mapping.of(NO_FIELDS), settings: NO_FIELDS.settings, index: '', now: 0 });
  } catch (error) {
    if (!isAnnalError(error, 'query_shard_exception')) throw error;
  }
}
