import { isWildcard } from '#notation';
import { anyOf } from '../compound/any-of';
import type { Query } from '../query';
import { queryError } from '../query-error';
import type { QueryParser } from '../query-parser';

/** The rows with a value in a field, in any field of an object, or in any field that fits a pattern. */
export function fieldExists(pattern: string, parser: QueryParser): Query {
  if (pattern === '_source')
    throw queryError('the field [_source] cannot be searched; name a field inside it');
  const { mapping } = parser.context;
  const names = isWildcard(pattern) ? mapping.fieldsMatching(pattern) : [pattern];
  const leaves = mapping.object(pattern) ? mapping.fieldsUnder(pattern).map(({ name }) => name) : names;
  return anyOf(leaves.flatMap((name) => parser.field(name)?.exists() ?? []));
}
