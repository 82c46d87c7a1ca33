import { type Target, withoutSelectors } from '#metadata';
import { indicesOptionsOf, type IndicesParameters, type RestRequest } from '../http';

/** The indices that a request's path and parameters name, over the route's own defaults. */
export function targetOf(
  { path, query }: RestRequest<IndicesParameters, unknown>,
  defaults: Partial<Target> = {},
): Target {
  const { now: _now, ...options } = indicesOptionsOf(query, 0, defaults);
  return { ...options, expression: path.index };
}

/** The same for a request that only describes the indices, which a `::` selector does not change. */
export function describedTargetOf(request: RestRequest<IndicesParameters, unknown>): Target {
  return { ...targetOf(request), expression: withoutSelectors(request.path.index) };
}

export const ALL_INDICES: Target = { expression: '_all', expandWildcards: ['open', 'closed', 'hidden'] };
