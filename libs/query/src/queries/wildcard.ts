import { MATCH_NONE } from '../compound/all-or-none';
import { readFieldQuery } from '../dsl/query-body';
import { readRewrite } from '../fields/rewrite';
import type { QueryReader } from '../query-parser';

export const wildcard: QueryReader = (body, parser) =>
  readFieldQuery(body, 'wildcard', 'value', (name, options) => {
    const [value, synonym] = [options.string('value'), options.string('wildcard')];
    const text = value ?? synonym ?? options.missing('value');
    const caseless = options.boolean('case_insensitive');
    const rewrite = readRewrite(options, 'rewrite');
    const field = parser.field(name);
    if (!field) return MATCH_NONE;
    const pattern = parser.patterns.wildcard(text, (letters) => field.normalize(letters), caseless);
    return field.pattern('wildcard', pattern, rewrite);
  });
