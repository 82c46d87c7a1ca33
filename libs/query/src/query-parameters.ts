import { illegalArgument } from '#errors';
import type { JsonObject } from '#json';

/** A query string in a URL. */
export interface QueryParameters {
  q?: string;
  df?: string;
  default_operator?: string;
  analyzer?: string;
  analyze_wildcard?: boolean;
  lenient?: boolean;
}

/** The query that `q` stands for, if it is there. Without it, the other parameters are an `illegal_argument_exception`. */
export function queryFromParameters(parameters: QueryParameters): JsonObject | undefined {
  const { q, df, default_operator, analyzer, analyze_wildcard, lenient } = parameters;
  const given = Object.entries({ df, default_operator, analyzer, analyze_wildcard, lenient }).flatMap(
    ([name, value]) => (value === undefined ? [] : [{ name, value }]),
  );
  if (q === undefined && given.length > 0)
    throw illegalArgument(`the parameter [${given[0].name}] works only with [q]`);
  if (q === undefined) return undefined;
  const options = given.map(({ name, value }) => [name === 'df' ? 'default_field' : name, value] as const);
  return { query_string: { query: q, ...Object.fromEntries(options) } };
}
