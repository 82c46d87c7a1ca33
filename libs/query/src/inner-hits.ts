import type { JsonObject } from '#json';
import { NestedQuery, type NestedJoin } from './compound/nested-query';
import type { Query } from './query';

/** Give it to `ChildMatcher.of` to find the inner hits of a row. Its `query` may ask for inner hits in turn. */
export interface InnerHitsRequest extends NestedJoin {
  /** The `inner_hits` object, not yet checked. */
  options: JsonObject;
}

/** The `inner_hits` of the outermost nested queries in a query. */
export function innerHitsOf(query: Query): InnerHitsRequest[] {
  if (query instanceof NestedQuery && query.innerHits) return [{ ...query.join, options: query.innerHits }];
  return query instanceof NestedQuery ? [] : (query.children?.flatMap(innerHitsOf) ?? []);
}
