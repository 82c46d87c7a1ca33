import { MATCH_NONE } from '../compound/all-or-none';
import { readFieldQuery, readText } from '../dsl/query-body';
import { readRewrite } from '../fields/rewrite';
import type { QueryReader } from '../query-parser';

export const wildcard: QueryReader = (body, parser) =>
  readFieldQuery(body, 'wildcard', 'value', (name, options) => {
    const text = readText(options, 'value', 'wildcard');
    const caseless = options.boolean('case_insensitive');
    const rewrite = readRewrite(options, 'rewrite');
    const field = parser.field(name);
    if (!field) return MATCH_NONE;
    const pattern = parser.patterns.wildcard(text, (letters) => field.normalize(letters), caseless);
    return field.pattern('wildcard', pattern, rewrite);
  });
