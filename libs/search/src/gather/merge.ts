import { illegalArgument } from '#errors';
import type { HitOptions } from '../request/hit-options';
import type { RankedMatches } from '../shard/messages';
import { type Candidate, compareValues, type SortValue } from '../sort/candidate';

/** A candidate that is on the page. */
export interface Winner {
  candidate: Candidate;
  /** Which of the merged parts it came from, and its place there. */
  part: number;
  place: number;
}

export interface MergedMatches {
  total: number;
  maxScore?: number;
  winners: Winner[];
}

/** Merges the best matches of shards into one page. Ties go to the earlier part. */
export function mergeRanked(
  options: HitOptions & { collapse?: object },
  parts: readonly RankedMatches[],
): MergedMatches {
  checkSortKinds(options, parts);
  let all = parts.flatMap(({ candidates }, part) =>
    candidates.map((candidate, place) => ({ candidate, part, place })),
  );
  // The sort is stable, and takes little more than a merge where its input is in sorted runs.
  if (parts.length > 1) all.sort((a, b) => compareValues(options.sort, a.candidate, b.candidate));
  if (options.collapse) all = firstOfEachGroup(all);
  const scores = parts.flatMap(({ maxScore }) => maxScore ?? []);
  return {
    total: parts.reduce((sum, { total }) => sum + total, 0),
    maxScore: scores.length > 0 ? scores.reduce((a, b) => Math.max(a, b)) : undefined,
    winners: all.slice(options.from, options.from + options.size),
  };
}

function firstOfEachGroup(winners: Winner[]): Winner[] {
  const firsts = new Map<SortValue | undefined, Winner>();
  for (const winner of winners)
    if (!firsts.has(winner.candidate.group)) firsts.set(winner.candidate.group, winner);
  return [...firsts.values()];
}

function checkSortKinds({ sort }: HitOptions, parts: readonly RankedMatches[]): void {
  const [first, ...others] = parts.filter(({ candidates }) => candidates.length > 0);
  for (const { sortKinds } of others) {
    const i = sortKinds.findIndex((kind, clause) => kind !== first.sortKinds[clause]);
    if (i < 0) continue;
    throw illegalArgument(
      `cannot sort across indices by [${sort[i].field}], which is a [${first.sortKinds[i]}] in one and a ` +
        `[${sortKinds[i]}] in another; search them apart, or give numbers one [numeric_type]`,
    );
  }
}
