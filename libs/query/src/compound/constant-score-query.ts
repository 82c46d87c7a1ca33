import { describeQuery } from '../description';
import type { NumberBounds, Query, ShardSearch, Weight } from '../query';
import { ConstantWeight } from '../scoring/constant-weight';

/** The matches of another query, each with the boost as its score. */
export class ConstantScoreQuery implements Query {
  readonly children: Query[];

  constructor(private readonly filter: Query) {
    this.children = [filter];
  }

  async weight(search: ShardSearch, boost = 1): Promise<Weight> {
    const filter = await this.filter.weight(search);
    return new ConstantWeight(this, boost, {
      rows: async (segment, within) => (await filter.matches(segment, { scores: false, within })).rows,
      cost: (segment) => filter.cost(segment),
    });
  }

  rulesOut(segment: NumberBounds): boolean {
    return this.filter.rulesOut?.(segment) ?? false;
  }

  describe(show = describeQuery): string {
    return `ConstantScore(${show(this.filter)})`;
  }
}
