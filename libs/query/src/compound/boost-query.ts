import { shortestFloat } from '#mapping';
import { describeQuery } from '../description';
import { MAX_BOOST } from '../limits';
import type { NumberBounds, Query, ShardSearch, Weight } from '../query';
import { queryError } from '../query-error';
import { soughtBy, type SoughtText } from '../sought-text';
import { MATCH_NONE } from './all-or-none';

export function boosted(query: Query, boost = 1): Query {
  return boost === 1 || query === MATCH_NONE ? query : new BoostQuery(query, Math.fround(boost));
}

class BoostQuery implements Query {
  readonly children: Query[];

  constructor(
    private readonly query: Query,
    private readonly boost: number,
  ) {
    this.children = [query];
  }

  async weight(search: ShardSearch, boost = 1): Promise<Weight> {
    const product = Math.fround(boost * this.boost);
    if (!(product <= MAX_BOOST))
      throw queryError(`the boosts of a clause multiply past the limit [max_boost_product] of ${MAX_BOOST}`);
    return this.query.weight(search, product);
  }

  rulesOut(segment: NumberBounds): boolean {
    return this.query.rulesOut?.(segment) ?? false;
  }

  describe(show = describeQuery): string {
    return `(${show(this.query)})^${shortestFloat(this.boost)}`;
  }

  sought(): SoughtText[] {
    return soughtBy(this.query).map((text) => ({ ...text, boost: text.boost * this.boost }));
  }
}
