import { Mapping } from '#mapping';
import { viewOfDocuments } from '../../../shard/src/testing/view-of-documents';
import { mergeRanked } from '../gather/merge';
import { parseSearch } from '../request/search-request';
import { fetchFromShard } from '../shard/fetch-phase';
import { queryShard } from '../shard/query-phase';

/** Shards in memory, one for each list of sources. A document's id is its place in its list. */
export async function shardsOf(properties, lists, segmentSize = Infinity) {
  const definition = { version: 1, state: 'open', mappings: { properties }, settings: {} };
  const views = await Promise.all(
    lists.map((list) => viewOfDocuments(Mapping.of(definition), list, { segmentSize })),
  );
  return views.map((view) => ({ view, definition, node: 'test' }));
}

/** Both phases of a search, as a gateway runs them. Each hit's `_index` is the number of its shard. */
export async function search(shards, body, after?) {
  const request = parseSearch(body);
  const requestFor = (ordinal) => {
    const place = { shard: ordinal, ordinal, placeInIndex: ordinal, shardsInIndex: shards.length };
    return { request, now: 0, subject: { index: String(ordinal), aliases: [], history: false, ...place } };
  };
  const results = await Promise.all(
    shards.map((shard, i) =>
      queryShard(shard, { ...requestFor(i), after, isOnlyShard: false, maxBuckets: 100 }),
    ),
  );
  const { total, winners } = mergeRanked(request, results);
  const fetched = winners.map(({ part, candidate }) =>
    fetchFromShard(shards[part], { ...requestFor(part), candidates: [candidate] }),
  );
  const last = winners.at(-1);
  const position = last && {
    values: last.candidate.values,
    hit: { shardOrdinal: last.part, seqNo: last.candidate.seqNo },
  };
  return { total, hits: (await Promise.all(fetched)).flat(), position, results };
}
