import { AnnalError } from '#errors';
import type { Query } from '../query';
import { creationError } from '../query-error';
import { BooleanQuery } from './boolean-query';

/** How many of some optional clauses a specification asks for: `2`, `-1`, `75%`, `-25%`, or `2<-1 5<80%`. */
function requiredClauses(specification: string, clauseCount: number): number {
  if (!specification.includes('<')) return share(specification.trim(), clauseCount);
  let required = clauseCount;
  const conditions = specification
    .split('<')
    .map((part) => part.trim())
    .join('<')
    .split(/\s+/);
  for (const condition of conditions) {
    const [threshold, amount = ''] = condition.split('<');
    if (clauseCount <= wholeNumber(threshold)) break;
    required = share(amount, clauseCount);
  }
  return required;
}

/** Applies a specification to the `should` clauses of a boolean query, and leaves any other query as it is. */
export function withMinimumShouldMatch(query: Query, specification: string | undefined): Query {
  if (specification === undefined || !(query instanceof BooleanQuery)) return query;
  const minimumShouldMatch = requiredClauses(specification, query.clauses.should.length);
  return new BooleanQuery({ ...query.clauses, minimumShouldMatch });
}

function share(amount: string, clauseCount: number): number {
  const count = amount.endsWith('%')
    ? Math.fround(clauseCount * wholeNumber(amount.slice(0, -1)) * Math.fround(0.01))
    : wholeNumber(amount);
  return Math.max(0, count < 0 ? clauseCount + Math.trunc(count) : Math.trunc(count));
}

function wholeNumber(text: string): number {
  if (/^[+-]?\d{1,9}$/.test(text)) return Number(text);
  const reason = `[minimum_should_match] takes forms such as 2, -1, 75% and 3<90%, and cannot read [${text}]`;
  throw creationError(new AnnalError('number_format_exception', reason));
}
