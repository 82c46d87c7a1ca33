import { readQuery } from '../dsl/query-body';
import { describeQuery } from '../description';
import { explanation } from '../explanation';
import type { Query, ShardSearch, Weight } from '../query';
import type { QueryReader } from '../query-parser';
import { commonPlaces } from '../rows/row-sets';
import { soughtBy, type SoughtText } from '../sought-text';

export const boosting: QueryReader = (body, parser) =>
  readQuery(body, 'boosting', (options) => {
    const positive = parser.parse(options.value('positive') ?? options.missing('positive'));
    const negative = parser.parse(options.value('negative') ?? options.missing('negative'));
    const factor = options.number('negative_boost') ?? options.missing('negative_boost');
    if (factor < 0) throw options.error('needs a [negative_boost] that is not below 0');
    return new BoostingQuery(positive, negative, factor);
  });

/** The matches of one query. Those that another query matches too have their score multiplied. */
class BoostingQuery implements Query {
  readonly children: Query[];

  constructor(
    private readonly positive: Query,
    private readonly negative: Query,
    private readonly factor: number,
  ) {
    this.children = [positive, negative];
  }

  async weight(search: ShardSearch, boost = 1): Promise<Weight> {
    const { factor } = this;
    const positive = await this.positive.weight(search, boost);
    const negative = await this.negative.weight(search);
    return {
      async matches(segment, options) {
        const found = await positive.matches(segment, options);
        if (!options.scores || !found.scores) return found;
        const demoted = await negative.matches(segment, { scores: false, within: found.rows });
        const scores = found.scores.slice();
        for (const place of commonPlaces(found.rows, demoted.rows)) scores[place] *= factor;
        return { rows: found.rows, scores };
      },
      cost: (segment) => positive.cost(segment),
      async explain(segment, row) {
        const found = await positive.explain(segment, row);
        if (!found || !(await negative.explain(segment, row))) return found;
        return explanation(found.value * factor, 'product of:', [
          found,
          explanation(factor, 'negative_boost'),
        ]);
      },
    };
  }

  describe(show = describeQuery): string {
    return `Boosting(${show(this.positive)}, times ${this.factor} where ${show(this.negative)})`;
  }

  sought(): SoughtText[] {
    return soughtBy(this.positive);
  }
}
