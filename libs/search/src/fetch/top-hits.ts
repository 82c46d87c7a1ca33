import type { CollectTopHits, MergeTopHits } from '#aggregations';
import { mergeRanked } from '../gather/merge';
import { type HitForm, renderHitList } from '../gather/render';
import { checkInnerWindow } from '../request/index-limits';
import { parseTopHits } from '../request/inner-hits';
import { countMatches } from '../shard/match-sets';
import { maxScoreOf } from '../shard/max-score';
import type { RankedMatches } from '../shard/messages';
import type { ShardContext } from '../shard/shard-context';
import { Sorter } from '../sort/sorter';
import { HitFetcher } from './hit-fetcher';
import type { SearchHit } from './search-hit';

/** One bucket's best matches in one shard, with a hit for each candidate. */
interface PartialTopHits extends RankedMatches {
  ordinal: number;
  hits: SearchHit[];
}

/** The shard's half of the `top_hits` aggregation. */
export function topHitsCollector(context: ShardContext): CollectTopHits {
  return async (json, buckets, level) => {
    const options = parseTopHits(json);
    checkInnerWindow(options, context.settings);
    const sorter = await Sorter.bind(context, options, level);
    const { query } = context;
    const innerHitsFrom = level === undefined ? [query] : [];
    const fetcher = new HitFetcher(context, options, { query, sorter, level, innerHitsFrom });
    const partials: PartialTopHits[] = [];
    for (const matches of buckets) {
      const top = await sorter.top(matches, options.from + options.size);
      partials.push({
        ordinal: context.subject.ordinal,
        total: countMatches(matches),
        maxScore: maxScoreOf(options, matches, top),
        candidates: top.map(({ candidate }) => candidate),
        sortKinds: sorter.kinds,
        hits: await fetcher.fetch(top),
      });
    }
    return partials;
  };
}

/** The gateway's half. */
export function topHitsMerger(form: HitForm): MergeTopHits {
  return (json, partials) => {
    const ranked = (partials as PartialTopHits[]).toSorted((a, b) => a.ordinal - b.ordinal);
    const { total, maxScore, winners } = mergeRanked(parseTopHits(json), ranked);
    const hits = winners.map(({ part, place }) => ranked[part].hits[place]);
    return renderHitList({ total: { value: total, relation: 'eq' }, maxScore, hits }, form);
  };
}
