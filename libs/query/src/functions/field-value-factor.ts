import { illegalArgument } from '#errors';
import type { DslObject } from '../dsl/dsl-object';
import { queryError } from '../query-error';
import type { QueryParser } from '../query-parser';
import { numbersOf, requireNumbers, type ScoreFunction } from './score-function';

const MODIFIERS = {
  none: (value: number) => value,
  log: Math.log10,
  log1p: (value: number) => Math.log10(value + 1),
  log2p: (value: number) => Math.log10(value + 2),
  ln: Math.log,
  ln1p: Math.log1p,
  ln2p: (value: number) => Math.log1p(value + 1),
  square: (value: number) => value * value,
  sqrt: Math.sqrt,
  reciprocal: (value: number) => 1 / value,
};

export function fieldValueFactor(options: DslObject, parser: QueryParser): ScoreFunction {
  const name = options.string('field') ?? options.missing('field');
  const factor = Math.fround(options.number('factor') ?? 1);
  const modifier = options.oneOf('modifier', Object.keys(MODIFIERS) as (keyof typeof MODIFIERS)[]) ?? 'none';
  const missing = options.number('missing');
  const field = parser.field(name)?.type;
  if (field) requireNumbers(field, 'field_value_factor');
  else if (missing === undefined)
    throw queryError(`[field_value_factor] finds no field [${name}]; check the name, or set [missing]`);
  return {
    description: `${modifier}(${name} * ${factor})`,
    async bind(segment) {
      const numbers = field && (await numbersOf(segment, field));
      return (row) => {
        const value = numbers?.(row)[0] ?? missing;
        if (value === undefined)
          throw illegalArgument(`a document has no [${name}]; set [missing] in [field_value_factor]`);
        return MODIFIERS[modifier](value * factor);
      };
    },
  };
}
