import { describeQuery } from '../description';
import type { NumberBounds, Query, ShardSearch, Weight } from '../query';

/** Keeps a query off the nested rows, unless the caller names its own rows. Other queries only mind visibility. */
export class RootsQuery implements Query {
  readonly children: Query[];

  constructor(private readonly query: Query) {
    this.children = [query];
  }

  async weight(search: ShardSearch, boost = 1): Promise<Weight> {
    const weight = await this.query.weight(search, boost);
    return {
      matches: async (segment, { scores, within }) =>
        weight.matches(segment, { scores, within: within ?? (await segment.roots()) }),
      cost: (segment) => weight.cost(segment),
      explain: (segment, row) => weight.explain(segment, row),
    };
  }

  rulesOut(segment: NumberBounds): boolean {
    return this.query.rulesOut?.(segment) ?? false;
  }

  describe(show = describeQuery): string {
    return show(this.query);
  }
}
