import { describeQuery } from '../description';
import type { NumberBounds, Query, ShardSearch, Weight } from '../query';

/** A query with a `_name`, by which hits report that it matched them. */
export class NamedQuery implements Query {
  readonly children: Query[];

  constructor(
    readonly name: string,
    private readonly query: Query,
  ) {
    this.children = [query];
  }

  weight(search: ShardSearch, boost?: number): Promise<Weight> {
    return this.query.weight(search, boost);
  }

  rulesOut(segment: NumberBounds): boolean {
    return this.query.rulesOut?.(segment) ?? false;
  }

  describe(show = describeQuery): string {
    return show(this.query);
  }
}

/** The queries with a `_name` at any level. Run each `within` the hits to learn their `matched_queries`. */
export function namedQueries(query: Query): Map<string, Query> {
  const named = new Map<string, Query>();
  const visit = (node: Query): void => {
    node.children?.forEach(visit);
    if (node instanceof NamedQuery) named.set(node.name, node);
  };
  visit(query);
  return named;
}
