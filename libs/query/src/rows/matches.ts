import type { Matches } from '../query';
import { commonPlaces, NO_ROWS } from './row-sets';

/** Matches that were asked for with scores. */
export type ScoredMatches = Required<Matches>;

export const NO_MATCHES: ScoredMatches = { rows: NO_ROWS, scores: new Float32Array(0) };

export function withScore(rows: Int32Array, score: number): ScoredMatches {
  return { rows, scores: new Float32Array(rows.length).fill(score) };
}

/** Keeps the matches of some of their own rows. */
export function narrowMatches(matches: Matches, rows: Int32Array): Matches {
  if (rows.length === matches.rows.length) return matches;
  const all = matches.scores;
  if (!all) return { rows };
  const places = commonPlaces(matches.rows, rows);
  const scores = new Float32Array(rows.length);
  for (let i = 0; i < places.length; i++) scores[i] = all[places[i]];
  return { rows, scores };
}

/** Adds to some matches the scores of `extra`, whose rows are among theirs. */
export function addScores({ rows, scores: base }: Matches, extra: Matches): Matches {
  if (!base || !extra.scores) return { rows, scores: base };
  const added = extra.scores;
  const scores = base.slice();
  if (added.length === rows.length) {
    for (let i = 0; i < added.length; i++) scores[i] += added[i];
  } else {
    const places = commonPlaces(rows, extra.rows);
    for (let i = 0; i < places.length; i++) scores[places[i]] += added[i];
  }
  return { rows, scores };
}
