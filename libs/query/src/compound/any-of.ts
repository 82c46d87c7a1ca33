import { MAX_CLAUSES } from '../limits';
import type { Query } from '../query';
import { MATCH_NONE } from './all-or-none';
import { BooleanQuery } from './boolean-query';
import { ConstantScoreQuery } from './constant-score-query';

/** The union of any number of queries that each have a constant score. It has that score too. */
export function anyOf(queries: Query[]): Query {
  if (queries.length <= 1) return queries[0] ?? MATCH_NONE;
  if (queries.length <= MAX_CLAUSES) return new ConstantScoreQuery(new BooleanQuery({ should: queries }));
  const half = queries.length >>> 1;
  return anyOf([anyOf(queries.slice(0, half)), anyOf(queries.slice(half))]);
}
