import { describeQuery } from '../description';
import { checkClauseCount } from '../limits';
import type { NumberBounds, Query, ShardSearch, ShowQuery, Weight } from '../query';
import { soughtBy, type SoughtText } from '../sought-text';
import { MATCH_ALL } from './all-or-none';
import { BooleanWeight } from './boolean-weight';
import { weighEach } from './clauses';

export interface BooleanClauses {
  must: Query[];
  filter: Query[];
  should: Query[];
  mustNot: Query[];
  /** How many of `should` a row must match. With no `must` or `filter` it is at least one, whatever this says. */
  minimumShouldMatch: number;
}

/** Lucene's boolean query: with nothing but `mustNot` it finds nothing. */
export class BooleanQuery implements Query {
  readonly clauses: BooleanClauses;
  readonly children: Query[];

  constructor({
    must = [],
    filter = [],
    should = [],
    mustNot = [],
    minimumShouldMatch = 0,
  }: Partial<BooleanClauses>) {
    this.clauses = { must, filter, should, mustNot, minimumShouldMatch };
    this.children = [...must, ...filter, ...should, ...mustNot];
    checkClauseCount(this.children.length);
  }

  async weight(search: ShardSearch, boost = 1): Promise<Weight> {
    const { must, filter, should, mustNot, minimumShouldMatch } = this.clauses;
    return new BooleanWeight(search.checkpoint, {
      must: await weighEach(must, search, boost),
      filter: await weighEach(filter, search),
      should: await weighEach(should, search, boost),
      mustNot: await weighEach(mustNot, search),
      minimumShouldMatch,
    });
  }

  rulesOut(segment: NumberBounds): boolean {
    const { must, filter } = this.clauses;
    return [...must, ...filter].some((query) => query.rulesOut?.(segment));
  }

  describe(show = describeQuery): string {
    const { must, filter, should, mustNot, minimumShouldMatch } = this.clauses;
    const clause = (query: Query) => describeClause(query, show);
    const text = [
      ...must.map((query) => `+${clause(query)}`),
      ...mustNot.map((query) => `-${clause(query)}`),
      ...should.map(clause),
      ...filter.map((query) => `#${clause(query)}`),
    ].join(' ');
    return minimumShouldMatch > 0 ? `(${text})~${minimumShouldMatch}` : text;
  }

  sought(): SoughtText[] {
    const { must, filter, should } = this.clauses;
    return [...must, ...filter, ...should].flatMap(soughtBy);
  }
}

/** Describes a query that stands among others. */
export function describeClause(query: Query, show: ShowQuery): string {
  return query instanceof BooleanQuery ? `(${show(query)})` : show(query);
}

/** Makes a query that only excludes find all the rest, with a score of 0. */
export function withoutPureNegation(query: BooleanQuery): BooleanQuery {
  const { mustNot } = query.clauses;
  return mustNot.length === query.children.length
    ? new BooleanQuery({ mustNot, filter: [MATCH_ALL] })
    : query;
}
