import { unsupported } from '#errors';
import { NamedQuery, namedQueries } from '../compound/named-query';
import { readQuery } from '../dsl/query-body';
import { innerHitsOf } from '../inner-hits';
import type { Query, ShardSearch, Weight } from '../query';
import type { QueryReader } from '../query-parser';
import { NestedRows } from '../rows/nested-rows';
import { intersectRows, NO_ROWS } from '../rows/row-sets';
import { ConstantWeight } from '../scoring/constant-weight';
import { soughtBy, type SoughtText } from '../sought-text';
import { everMatching } from '../terms/version-join';

export const ever: QueryReader = (body, parser) =>
  readQuery(body, 'ever', (options) => {
    const query = parser.parseAt(undefined, options.value('query') ?? options.missing('query'));
    if (innerHitsOf(query).length > 0)
      throw unsupported('[inner_hits] inside [ever]', 'search the ::history index');
    // A name inside `ever` reports whether any version matched that clause.
    const named = [...namedQueries(query)].map(
      ([name, clause]) => new NamedQuery(name, new EverQuery(clause, parser.nestedPath)),
    );
    return new EverQuery(query, parser.nestedPath, named);
  });

/** The visible documents of which some version, up to the view's time, matches a query. */
class EverQuery implements Query {
  /** Under a `nestedPath` it finds the objects of those documents. */
  constructor(
    private readonly query: Query,
    private readonly nestedPath?: string,
    readonly children: Query[] = [],
  ) {}

  async weight(search: ShardSearch, boost = 1): Promise<Weight> {
    const { nestedPath } = this;
    search.admitPast?.(this.query);
    const roots = await everMatching(this.query, search);
    return new ConstantWeight(this, boost, {
      async rows(segment, within) {
        let rows = roots.get(segment) ?? NO_ROWS;
        if (nestedPath !== undefined) rows = (await NestedRows.of(segment, nestedPath)).childrenOf(rows).rows;
        return within ? intersectRows(rows, within) : rows;
      },
      cost: async (segment) => roots.get(segment)?.length ?? 0,
    });
  }

  describe(): string {
    return `Ever(${this.query.describe()})`;
  }

  sought(): SoughtText[] {
    return soughtBy(this.query);
  }
}
