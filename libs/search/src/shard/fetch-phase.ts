import { historyExpired } from '#events';
import { HitFetcher } from '../fetch/hit-fetcher';
import type { SearchHit } from '../fetch/search-hit';
import { type Located, Sorter } from '../sort/sorter';
import type { ShardFetch } from './messages';
import { type OpenShard, ShardContext } from './shard-context';

/** Makes hits of a shard's winning candidates. The view must be as of the time that their query saw. */
export async function fetchFromShard(shard: OpenShard, fetch: ShardFetch): Promise<SearchHit[]> {
  const context = new ShardContext(shard, fetch);
  const located: Located[] = [];
  for (const candidate of fetch.candidates) {
    const hit = await shard.view.locate(candidate.seqNo);
    // Its generation was deleted after the query found it.
    if (!hit) throw historyExpired(context.expired.horizon);
    located.push({ ...hit, candidate });
  }
  const sorter = await Sorter.bind(context, fetch.request);
  return HitFetcher.forSearch(context, fetch.request, sorter).fetch(located);
}
