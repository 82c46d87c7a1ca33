import type { Matches } from '../query';
import { narrowMatches, withScore } from './matches';
import { commonPlaces } from './row-sets';

/**
 * Sums the scores of a conjunction, each of whose clauses matches some of the rows of the one before. It sums in
 * doubles, which is exact, so a score does not depend on which clause was cheapest in its segment.
 */
export class ScoreSums {
  private last?: Matches;
  /** For the rows of `last`. The first clause needs none. */
  private sums?: Float64Array;

  add(clause: Matches): void {
    const { rows, scores } = clause;
    const before = this.sums ?? this.last?.scores;
    if (this.last && before && scores) {
      const places = commonPlaces(this.last.rows, rows);
      const sums = new Float64Array(rows.length);
      for (let i = 0; i < sums.length; i++) sums[i] = before[places[i]] + scores[i];
      this.sums = sums;
    }
    this.last = clause;
  }

  /** The sums of some of the last clause's rows. With no clause they are 0. */
  of(rows: Int32Array): Matches {
    const { last, sums } = this;
    if (!last) return withScore(rows, 0);
    return narrowMatches(sums ? { rows: last.rows, scores: new Float32Array(sums) } : last, rows);
  }
}
