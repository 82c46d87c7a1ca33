import { AnnalError } from '#errors';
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
    if (!hit)
      throw new AnnalError(
        'history_expired_exception',
        'a hit was deleted with its history during the search',
      );
    located.push({ ...hit, candidate });
  }
  const sorter = await Sorter.bind(context, fetch.request);
  return HitFetcher.forSearch(context, fetch.request, sorter).fetch(located);
}
