import type { SegmentMatches } from '#aggregations';
import type { HitOptions } from '../request/hit-options';
import { leadsWithRelevance } from '../request/sort-clauses';
import type { Located } from '../sort/sorter';
import { highestScore } from './match-sets';

/**
 * The `max_score` of some matches, whose best are `top`. As in OpenSearch there is one only where the hits are
 * sorted by score first, or `track_scores` is set.
 */
export function maxScoreOf(
  options: HitOptions,
  matches: readonly SegmentMatches[],
  top?: Located[],
): number | undefined {
  if (options.from + options.size === 0) return undefined;
  if (leadsWithRelevance(options.sort)) return top ? top.at(0)?.candidate.score : highestScore(matches);
  return options.trackScores ? highestScore(matches) : undefined;
}
