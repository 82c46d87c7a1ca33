import { isJsonObject } from '#json';
import { MATCH_ALL } from '../compound/all-or-none';
import { namedQueries } from '../compound/named-query';
import { DslObject } from '../dsl/dsl-object';
import { readQuery } from '../dsl/query-body';
import { decayFunction } from '../functions/decay';
import { fieldValueFactor } from '../functions/field-value-factor';
import {
  BOOST_MODES,
  FunctionScoreQuery,
  SCORE_MODES,
  type WeightedFunction,
} from '../functions/function-score-query';
import { randomScore } from '../functions/random-score';
import { checkClauseCount } from '../limits';
import type { QueryParser, QueryReader } from '../query-parser';

const FUNCTIONS = {
  field_value_factor: fieldValueFactor,
  random_score: randomScore,
  gauss: decayFunction('gauss'),
  exp: decayFunction('exp'),
  linear: decayFunction('linear'),
};

export const functionScore: QueryReader = (body, parser) =>
  readQuery(body, 'function_score', (options) => {
    const query = options.value('query');
    const listed = options.list('functions') ?? [];
    checkClauseCount(listed.length);
    const lone = readFunction(options, parser);
    if (lone && listed.length > 0)
      throw options.error('takes a list of [functions] or one function, not both');
    const functions = lone
      ? [{ ...lone, filter: MATCH_ALL }]
      : listed.map((json) => DslObject.read(json, 'functions', (entry) => readFiltered(entry, parser)));
    return new FunctionScoreQuery(query === undefined ? MATCH_ALL : parser.parse(query), {
      functions,
      scoreMode: readScoreMode(options, functions),
      boostMode: options.oneOf('boost_mode', namesOf(BOOST_MODES)) ?? 'multiply',
      maxBoost: options.number('max_boost') ?? Infinity,
      minScore: options.number('min_score'),
    });
  });

/** As in OpenSearch, a lone function with no filter is not combined, so `avg` does not undo its weight. */
function readScoreMode(options: DslObject, functions: WeightedFunction[]): keyof typeof SCORE_MODES {
  const mode = options.oneOf('score_mode', namesOf(SCORE_MODES)) ?? 'multiply';
  return functions.length === 1 && functions[0].filter === MATCH_ALL ? 'first' : mode;
}

function readFiltered(options: DslObject, parser: QueryParser): WeightedFunction {
  const filter = options.value('filter');
  const scoring = readFunction(options, parser);
  if (!scoring)
    throw options.error(`needs a [weight], or one of [${namesOf(FUNCTIONS).join(', ')}], in each entry`);
  const query = filter === undefined ? MATCH_ALL : parser.parse(filter);
  // A filter's boost counts for nothing, and must not hide that it is no filter at all.
  const isBoostedAll = isJsonObject(filter) && 'match_all' in filter && namedQueries(query).size === 0;
  return { ...scoring, filter: isBoostedAll ? MATCH_ALL : query };
}

function readFunction(options: DslObject, parser: QueryParser): Omit<WeightedFunction, 'filter'> | undefined {
  options.refuse('script_score');
  const weight = options.number('weight');
  if (weight !== undefined && weight < 0)
    throw options.error('needs a [weight] that is not negative', 'illegal_argument_exception');
  const [kind, other] = namesOf(FUNCTIONS).filter((name) => options.has(name));
  if (other) throw options.error(`has both [${kind}] and [${other}]; give each its own entry in [functions]`);
  if (!kind && weight === undefined) return undefined;
  return {
    weight: Math.fround(weight ?? 1),
    function: kind && options.object(kind, (inner) => FUNCTIONS[kind](inner, parser)),
  };
}

function namesOf<T extends object>(table: T): (keyof T & string)[] {
  return Object.keys(table) as (keyof T & string)[];
}
