import { illegalArgument } from '#errors';
import { MATCH_NONE } from '../compound/all-or-none';
import type { DslObject } from '../dsl/dsl-object';
import { readFieldQuery, readText } from '../dsl/query-body';
import { readRewrite } from '../fields/rewrite';
import { checkRegexpLength } from '../patterns/pattern-compiler';
import { DEFAULT_REGEXP_OPERATORS, REGEXP_OPERATORS, type RegexpOperator } from '../patterns/regexp-syntax';
import type { QueryReader } from '../query-parser';

/** Lucene's bit for each operator, as `flags_value` has them. */
const OPERATOR_BITS = { INTERSECTION: 0x1, EMPTY: 0x4, ANYSTRING: 0x8, INTERVAL: 0x20, COMPLEMENT: 0x10000 };

export const regexp: QueryReader = (body, parser) =>
  readFieldQuery(body, 'regexp', 'value', (name, options) => {
    const text = readText(options, 'value');
    const syntax = {
      operators: readOperators(options),
      caseless: options.boolean('case_insensitive') ?? false,
    };
    const maxStates = options.integer('max_determinized_states', 0);
    const rewrite = readRewrite(options, 'rewrite');
    checkRegexpLength(text, parser.context.settings);
    const field = parser.field(name);
    return (
      field?.pattern('regexp', parser.patterns.regexp(field.normalize(text), syntax, maxStates), rewrite) ??
      MATCH_NONE
    );
  });

function readOperators(options: DslObject): RegexpOperator[] {
  const bits = options.integer('flags_value');
  const flags = (options.string('flags') || 'ALL').toUpperCase().split('|');
  if (bits !== undefined) return REGEXP_OPERATORS.filter((operator) => bits & OPERATOR_BITS[operator]);
  return flags.flatMap((flag) => {
    if (flag === 'ALL') return DEFAULT_REGEXP_OPERATORS;
    const named = REGEXP_OPERATORS.filter((operator) => operator === flag);
    if (named.length > 0 || flag === 'NONE' || flag === '') return named;
    throw illegalArgument(
      `[regexp] has no flag [${flag}]; there are ALL, NONE, ${REGEXP_OPERATORS.join(', ')}`,
    );
  });
}
