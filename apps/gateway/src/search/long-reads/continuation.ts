import { invalidRequest } from '#errors';
import type { SearchRequest } from '#search';
import type { SearchOutcome } from '../rounds/search-outcome';
import type { SearchPlan } from '../search-plan';

/** Refuses a search that cannot be gone through page by page. */
export function checkScrollable(request: SearchRequest): void {
  const obstacles = {
    from: request.from > 0,
    search_after: request.searchAfter,
    collapse: request.collapse,
    rescore: request.rescore.length > 0,
    pit: request.pit,
  };
  for (const [name, isUsed] of Object.entries(obstacles)) {
    if (isUsed) throw invalidRequest(`[${name}] cannot be used in a scroll`);
  }
  if (request.size === 0) throw invalidRequest('[size] cannot be 0 in a scroll');
}

/**
 * The plan for the pages after a first. It reads the same shards as of the same times, and counts nothing again.
 * A page that lacked a shard would leave a gap behind the position, so it fails instead and can be asked for again.
 */
export function continuationOf({ plan, answered }: SearchOutcome): SearchPlan {
  const request = { ...plan.request, aggs: undefined, trackedHits: undefined };
  return { ...plan, request, shards: answered, allowsPartial: false };
}
