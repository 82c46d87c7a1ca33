import type { JsonValue } from '#json';
import type { InnerHitsRequest } from '../request/inner-hits';
import type { SearchRequest } from '../request/search-request';
import type { SortValue } from '../sort/candidate';

/** The search for the inner hits of one group of a collapsed search. */
export function groupSearch(
  outer: SearchRequest,
  field: string,
  group: SortValue,
  inner: InnerHitsRequest,
): SearchRequest {
  const member: JsonValue =
    group === null ? { bool: { must_not: { exists: { field } } } } : { term: { [field]: group } };
  const { query, postFilter, indexBoosts, namedQueryScores, timeout, slice, pit } = outer;
  return {
    ...inner,
    ...{ indexBoosts, namedQueryScores, timeout, slice, pit },
    query,
    postFilter: postFilter === undefined ? member : { bool: { filter: [member, postFilter] } },
    collapse: inner.collapse && { ...inner.collapse, innerHits: [] },
    rescore: [],
    trackedHits: Infinity,
  };
}
