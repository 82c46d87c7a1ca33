import { MATCH_NONE } from '../compound/all-or-none';
import { readFieldQuery, readText } from '../dsl/query-body';
import { readRewrite } from '../fields/rewrite';
import { caselessPattern } from '../patterns/caseless-pattern';
import type { QueryReader } from '../query-parser';
import { prefixPattern } from '../terms/term-pattern';

export const prefix: QueryReader = (body, parser) =>
  readFieldQuery(body, 'prefix', 'value', (name, options) => {
    const value = readText(options, 'value');
    const caseless = options.boolean('case_insensitive');
    const rewrite = readRewrite(options, 'rewrite');
    const field = parser.field(name);
    if (!field) return MATCH_NONE;
    const start = field.normalize(value);
    return field.pattern(
      'prefix',
      caseless ? caselessPattern(start, 'prefix') : prefixPattern(start),
      rewrite,
    );
  });
