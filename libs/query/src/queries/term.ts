import { MATCH_NONE } from '../compound/all-or-none';
import { readFieldQuery } from '../dsl/query-body';
import { caselessPattern } from '../patterns/caseless-pattern';
import type { QueryReader } from '../query-parser';

export const term: QueryReader = (body, parser) =>
  readFieldQuery(body, 'term', 'value', (name, options) => {
    const value = options.scalar('value') ?? options.scalar('term') ?? options.missing('value');
    const caseless = options.boolean('case_insensitive');
    const field = parser.field(name);
    if (!field) return MATCH_NONE;
    if (!caseless) return field.term(value);
    return field.pattern('case-insensitive term', caselessPattern(field.normalize(String(value)), 'whole'));
  });
