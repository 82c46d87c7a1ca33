import { compareTerms, type SegmentView } from '#segments';
import type { Checkpoint } from '../checkpoint';
import type { ShardSearch } from '../query';
import { findTerms, type TermPattern } from './term-pattern';
import { countVisible } from './term-reader';

/** A pattern whose terms are not all equally good. */
export interface RankedPattern extends TermPattern {
  /** Higher is better. Without it, and on a tie, the first terms are the best. */
  rank?(term: string): number;
}

/**
 * The best terms of a pattern in a whole shard, at most `limit` of them. Only terms of visible rows count, so the
 * answer depends neither on merges nor on later writes.
 */
export async function expandPattern(
  { view, checkpoint }: ShardSearch,
  field: string,
  pattern: RankedPattern,
  limit: number,
): Promise<string[]> {
  const terms = new Set<string>();
  for (const segment of view.segments) {
    for (const term of await expandInSegment(segment, field, pattern, limit, checkpoint)) terms.add(term);
  }
  return best([...terms], pattern, limit);
}

async function expandInSegment(
  segment: SegmentView,
  field: string,
  pattern: RankedPattern,
  limit: number,
  checkpoint: Checkpoint,
): Promise<string[]> {
  const dictionary = await segment.terms(field);
  if (!dictionary) return [];
  let terms: string[] = [];
  for await (const batch of findTerms(dictionary, pattern, checkpoint)) {
    for (const { ordinal, term } of batch) {
      if (segment.visible && countVisible((await dictionary.postings(ordinal)).rows, segment) === 0) continue;
      terms.push(term);
      if (!pattern.rank && terms.length >= limit) return terms;
    }
    if (terms.length > limit) terms = best(terms, pattern, limit);
  }
  return terms;
}

function best(terms: string[], pattern: RankedPattern, limit: number): string[] {
  return terms
    .map((term) => ({ term, rank: pattern.rank?.(term) ?? 0 }))
    .sort((a, b) => b.rank - a.rank || compareTerms(a.term, b.term))
    .slice(0, limit)
    .map(({ term }) => term);
}
