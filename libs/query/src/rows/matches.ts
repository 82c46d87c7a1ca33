import type { Matches } from '../query';
import { NO_ROWS, seekRow } from './row-sets';

/** Matches that were asked for with scores. */
export type ScoredMatches = Required<Matches>;

export const NO_MATCHES: ScoredMatches = { rows: NO_ROWS, scores: new Float32Array(0) };

export function withScore(rows: Int32Array, score: number): ScoredMatches {
  return { rows, scores: new Float32Array(rows.length).fill(score) };
}

/** Adds to `sums[i]` the score that `rows[i]` has in `matches`, where it has one. */
export function addScores(sums: Float64Array, rows: Int32Array, { rows: scored, scores }: Matches): void {
  if (!scores) return;
  let i = 0;
  let j = 0;
  while (i < rows.length && j < scored.length) {
    if (rows[i] === scored[j]) sums[i++] += scores[j++];
    else if (rows[i] < scored[j]) i = seekRow(rows, scored[j], i + 1);
    else j = seekRow(scored, rows[i], j + 1);
  }
}

/** Keeps the matches of some of their own rows. */
export function narrowMatches(matches: Matches, rows: Int32Array): Matches {
  if (rows.length === matches.rows.length) return matches;
  if (!matches.scores) return { rows };
  const sums = new Float64Array(rows.length);
  addScores(sums, rows, matches);
  return { rows, scores: new Float32Array(sums) };
}
