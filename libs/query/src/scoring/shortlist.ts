import type { SegmentView } from '#segments';
import type { SegmentRows, ShardSearch, TermWeight, Weight } from '../query';
import { NO_ROWS, unionRows } from '../rows/row-sets';

/** Allows for the rounding of a sum of float32 scores. */
const ROUNDING_MARGIN = 1.00001;

/** With more terms than this, their sum is seldom low enough to pass over any of them. */
const MAX_TERMS = 32;

export interface Shortlist {
  /** For each segment, rows among which are all of its best matches. Pass them as `within`. */
  rows: SegmentRows;
  /** There are at least this many matches in all. */
  leastTotal: number;
}

/**
 * Spares a search that wants only the `count` best matches, with ties to the earlier row, from scoring all rows of
 * common words. It gives `undefined` unless the query is a sum of terms that surely has more than `countUpTo` matches.
 */
export async function shortlist(
  weight: Weight,
  search: ShardSearch,
  { count, countUpTo }: { count: number; countUpTo: number },
): Promise<Shortlist | undefined> {
  const terms = weight.summedTerms;
  // Shared statistics count other shards' rows too, so they are no bound on this one's total.
  if (!terms || terms.length > MAX_TERMS || search.statistics) return undefined;
  const leastTotal = Math.max(...(await Promise.all(terms.map((term) => term.rowCount()))));
  if (leastTotal <= Math.max(countUpTo, count)) return undefined;
  const rows = await (terms.length === 1
    ? terms[0].strongest(count)
    : maxScore(weight, terms, search, count));
  return rows && { rows, leastTotal };
}

/** Turtle and Flood's MaxScore: a row that has only terms too weak to reach a known score need not be looked at. */
async function maxScore(
  weight: Weight,
  terms: TermWeight[],
  search: ShardSearch,
  count: number,
): Promise<SegmentRows | undefined> {
  const bounded = await Promise.all(
    terms.map(async (term) => ({ term, ceiling: await term.ceiling(), rowCount: await term.rowCount() })),
  );
  bounded.sort((a, b) => b.ceiling - a.ceiling);
  const strong = bounded.map(({ term }) => term);
  const seeds = strong.slice(0, bounded.findIndex(({ rowCount }) => rowCount >= count) + 1);
  const threshold = await scoreAtRank(weight, await strongestOf(seeds, search, count), count);
  let essentialCount = bounded.length;
  for (let weakSum = 0; essentialCount > 1; essentialCount--) {
    weakSum += bounded[essentialCount - 1].ceiling;
    if (weakSum * ROUNDING_MARGIN >= threshold) break;
  }
  if (essentialCount === bounded.length) return undefined;
  return unionInEachSegment(strong.slice(0, essentialCount), search, async (term, segment) => {
    return (await term.matches(segment, { scores: false })).rows;
  });
}

async function strongestOf(terms: TermWeight[], search: ShardSearch, count: number): Promise<SegmentRows> {
  const ofTerms: SegmentRows[] = [];
  for (const term of terms) ofTerms.push(await term.strongest(count));
  return unionInEachSegment(ofTerms, search, (rows, segment) => rows.get(segment)!);
}

async function unionInEachSegment<Term>(
  terms: Term[],
  { view, checkpoint }: ShardSearch,
  rowsOf: (term: Term, segment: SegmentView) => Int32Array | Promise<Int32Array>,
): Promise<SegmentRows> {
  const unions = new Map<SegmentView, Int32Array>();
  for (const segment of view.segments) {
    let union = NO_ROWS;
    for (const term of terms) union = unionRows(union, await rowsOf(term, segment));
    unions.set(segment, union);
    await checkpoint.pause();
  }
  return unions;
}

/** The score of the `rank`th best of some rows, of which there are at least that many. */
async function scoreAtRank(weight: Weight, rows: SegmentRows, rank: number): Promise<number> {
  const all: number[] = [];
  for (const [segment, within] of rows) {
    for (const score of (await weight.matches(segment, { scores: true, within })).scores ?? [])
      all.push(score);
  }
  return Float32Array.from(all).sort()[all.length - rank];
}
