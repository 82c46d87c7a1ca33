import type { SegmentView } from '#segments';
import type { Checkpoint } from '../checkpoint';
import { describeQuery } from '../description';
import { explainEach, explanation, scoreOfRow } from '../explanation';
import { checkClauseCount } from '../limits';
import type { Explanation, Matches, MatchOptions, Query, ShardSearch, Weight } from '../query';
import { MATCH_NONE } from './all-or-none';
import { describeClause } from './boolean-query';
import { tallyClauses, totalCost, weighEach } from './clauses';

/** Scores a row by its best clause, plus `tieBreaker` times each of the others. */
export function bestOf(queries: Query[], tieBreaker: number): Query {
  return queries.length > 1 ? new DisMaxQuery(queries, tieBreaker) : (queries[0] ?? MATCH_NONE);
}

class DisMaxQuery implements Query {
  constructor(
    readonly children: Query[],
    private readonly tieBreaker: number,
  ) {
    checkClauseCount(children.length);
  }

  async weight(search: ShardSearch, boost = 1): Promise<Weight> {
    const queries = this.children.filter((query) => query !== MATCH_NONE);
    const weights = await weighEach(queries, search, boost);
    return weights.length === 1 ? weights[0] : new DisMaxWeight(weights, this.tieBreaker, search.checkpoint);
  }

  describe(show = describeQuery): string {
    const clauses = this.children.map((query) => describeClause(query, show)).join(' | ');
    return this.tieBreaker === 0 ? `(${clauses})` : `(${clauses})~${this.tieBreaker}`;
  }
}

class DisMaxWeight implements Weight {
  constructor(
    private readonly weights: Weight[],
    private readonly tieBreaker: number,
    private readonly checkpoint: Checkpoint,
  ) {}

  async matches(segment: SegmentView, { scores, within }: MatchOptions): Promise<Matches> {
    const { tieBreaker } = this;
    const options = { within, sums: scores && tieBreaker > 0, bests: scores && tieBreaker < 1 };
    const { rows, sums, bests } = await tallyClauses(this.weights, segment, options, this.checkpoint);
    if (sums && bests) for (let i = 0; i < rows.length; i++) bests[i] += (sums[i] - bests[i]) * tieBreaker;
    return { rows, scores: bests ?? sums };
  }

  cost(segment: SegmentView): Promise<number> {
    return totalCost(this.weights, segment);
  }

  async explain(segment: SegmentView, row: number): Promise<Explanation | undefined> {
    const score = await scoreOfRow(this, segment, row);
    if (score === undefined) return undefined;
    const description = this.tieBreaker === 0 ? 'max of:' : `max plus ${this.tieBreaker} times others of:`;
    return explanation(score, description, await explainEach(this.weights, segment, row));
  }
}
