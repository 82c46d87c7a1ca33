import type { SegmentView } from '#segments';
import type { Checkpoint } from '../checkpoint';
import { explainEach, explanation, scoreOfRow } from '../explanation';
import type { Explanation, Matches, MatchOptions, TermWeight, Weight } from '../query';
import { addScores, narrowMatches, NO_MATCHES } from '../rows/matches';
import { NO_ROWS, subtractRows } from '../rows/row-sets';
import { ScoreSums } from '../rows/score-sums';
import { tallyClauses, totalCost } from './clauses';

export interface BooleanWeights {
  must: Weight[];
  filter: Weight[];
  should: Weight[];
  mustNot: Weight[];
  minimumShouldMatch: number;
}

/** Runs the cheapest required clause first, and each further clause only on the rows that are left. */
export class BooleanWeight implements Weight {
  private readonly required: Weight[];

  constructor(
    private readonly checkpoint: Checkpoint,
    private readonly clauses: BooleanWeights,
  ) {
    this.required = [...clauses.must, ...clauses.filter];
  }

  get summedTerms(): TermWeight[] | undefined {
    const { should, mustNot, minimumShouldMatch } = this.clauses;
    if (this.required.length > 0 || mustNot.length > 0 || minimumShouldMatch > 1) return undefined;
    const terms = should.map((weight) => weight.summedTerms);
    return terms.every((ofClause) => ofClause !== undefined) ? terms.flat() : undefined;
  }

  async matches(segment: SegmentView, options: MatchOptions): Promise<Matches> {
    if (this.required.length === 0) return this.exclude(segment, await this.optional(segment, options));
    const found = await this.exclude(segment, await this.conjunction(segment, options));
    const { should, minimumShouldMatch } = this.clauses;
    const shouldCounts = minimumShouldMatch > 0 || (options.scores && should.length > 0);
    if (found.rows.length === 0 || !shouldCounts) return found;
    const optional = await this.optional(segment, { scores: options.scores, within: found.rows });
    const rows = minimumShouldMatch > 0 ? optional.rows : found.rows;
    return options.scores ? addScores(narrowMatches(found, rows), optional) : { rows };
  }

  async cost(segment: SegmentView): Promise<number> {
    if (this.required.length === 0) return totalCost(this.clauses.should, segment);
    return Math.min(...(await Promise.all(this.required.map((weight) => weight.cost(segment)))));
  }

  async explain(segment: SegmentView, row: number): Promise<Explanation | undefined> {
    const score = await scoreOfRow(this, segment, row);
    if (score === undefined) return undefined;
    const scored = await explainEach([...this.clauses.must, ...this.clauses.should], segment, row);
    const filters = await explainEach(this.clauses.filter, segment, row);
    const unscored = filters.map((filter) =>
      explanation(0, 'match on a filter, which adds no score:', [filter]),
    );
    return explanation(score, 'sum of:', [...scored, ...unscored]);
  }

  private async conjunction(segment: SegmentView, { scores, within }: MatchOptions): Promise<Matches> {
    let rows = within;
    const sums = new ScoreSums();
    for (const weight of await this.cheapestFirst(segment)) {
      const isScored = scores && this.clauses.must.includes(weight);
      const found = await weight.matches(segment, { scores: isScored, within: rows });
      if (found.rows.length === 0) return NO_MATCHES;
      rows = found.rows;
      if (isScored) sums.add(found);
      await this.checkpoint.pause();
    }
    return rows && scores ? sums.of(rows) : { rows: rows ?? NO_ROWS };
  }

  private async cheapestFirst(segment: SegmentView): Promise<Weight[]> {
    if (this.required.length === 1) return this.required;
    const costs = await Promise.all(this.required.map((weight) => weight.cost(segment)));
    return [...costs.keys()].sort((a, b) => costs[a] - costs[b]).map((i) => this.required[i]);
  }

  private async optional(segment: SegmentView, { scores, within }: MatchOptions): Promise<Matches> {
    const { should, minimumShouldMatch: minimum } = this.clauses;
    if (should.length < Math.max(minimum, 1)) return NO_MATCHES;
    if (should.length === 1) return should[0].matches(segment, { scores, within });
    const options = { within, sums: scores, counts: minimum > 1 };
    const { rows, sums, counts } = await tallyClauses(should, segment, options, this.checkpoint);
    const found = { rows, scores: sums };
    if (!counts) return found;
    const enough = rows.filter((_, i) => counts[i] >= minimum);
    return narrowMatches(found, enough);
  }

  private async exclude(segment: SegmentView, found: Matches): Promise<Matches> {
    let { rows } = found;
    for (const weight of this.clauses.mustNot) {
      if (rows.length === 0) break;
      rows = subtractRows(rows, (await weight.matches(segment, { scores: false, within: rows })).rows);
      await this.checkpoint.pause();
    }
    return narrowMatches(found, rows);
  }
}
