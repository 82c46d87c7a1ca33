import { AnnalError, isAnnalError } from '#errors';
import { MATCH_ALL } from '../compound/all-or-none';
import { BooleanQuery, withoutPureNegation } from '../compound/boolean-query';
import { withMinimumShouldMatch } from '../compound/minimum-should-match';
import { type DslObject, OPTION_ERROR } from '../dsl/dsl-object';
import { readQuery } from '../dsl/query-body';
import type { Query } from '../query';
import type { QueryParser, QueryReader } from '../query-parser';

export const bool: QueryReader = (body, parser) =>
  readQuery(body, 'bool', (options) => combine(options, parser), OPTION_ERROR);

function combine(options: DslObject, parser: QueryParser): Query {
  const query = new BooleanQuery({
    must: readClauses(options, 'must', parser),
    filter: readClauses(options, 'filter', parser),
    should: readClauses(options, 'should', parser),
    mustNot: [...readClauses(options, 'must_not', parser), ...readClauses(options, 'mustNot', parser)],
  });
  const minimum = options.string('minimum_should_match');
  const adjust = options.boolean('adjust_pure_negative') ?? true;
  if (query.children.length === 0) return MATCH_ALL;
  const adjusted = adjust ? withoutPureNegation(query) : query;
  return adjusted === query ? withMinimumShouldMatch(query, minimum) : adjusted;
}

function readClauses(options: DslObject, key: string, parser: QueryParser): Query[] {
  const clauses = options.list(key) ?? [];
  try {
    return clauses.map((clause) => parser.parse(clause));
  } catch (error) {
    if (!isAnnalError(error, 'parsing_exception')) throw error;
    throw new AnnalError(OPTION_ERROR, `[bool] cannot read [${key}]: ${error.message}`, {}, error);
  }
}
