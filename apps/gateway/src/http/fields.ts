// Decorators for the fields of parameter and body classes. Each converts what OpenSearch would convert (a
// parameter is always text), and has class-validator check the result.
import { applyDecorators } from '@nestjs/common';
import { Allow, IsBoolean, IsDefined, IsIn, IsObject, IsString, ValidateBy } from 'class-validator';
import { unsupported } from '#errors';
import { toLong } from '#json';
import { parseDuration } from '#notation';
import { bindObject, type Conversion, Converted, type Shape } from './shape';
import { Described, type Schema, schemaOf } from './shape-schema';

const MAX_INTEGER = 2 ** 31 - 1;
const LONG_BITS = 64;
const WHOLE_NUMBER = /^[+-]?\d{1,20}$/;

interface Bounds {
  min?: number;
  max?: number;
}

function field(schema: Schema, check: PropertyDecorator, conversion: Conversion): PropertyDecorator {
  return applyDecorators(Described(schema), check, Converted(conversion));
}

function satisfies(name: string, demand: string, validate: (value: unknown) => boolean): PropertyDecorator {
  return ValidateBy({ name, validator: { validate } }, { message: demand });
}

function scalarToText(value: unknown): unknown {
  return ['number', 'bigint', 'boolean'].includes(typeof value) ? String(value) : value;
}

function textToLong(value: unknown): unknown {
  return typeof value === 'string' && WHOLE_NUMBER.test(value) ? toLong(BigInt(value)) : value;
}

export function Required(): PropertyDecorator {
  return IsDefined();
}

/** A `boolean`. A parameter with no value is true. */
export function Flag(): PropertyDecorator {
  return field({ type: 'boolean' }, IsBoolean({ message: 'must be true or false' }), (value) => {
    if (value === '' || value === 'true') return true;
    return value === 'false' ? false : value;
  });
}

export function Text(): PropertyDecorator {
  return field({ type: 'string' }, IsString({ message: 'must be text' }), scalarToText);
}

/** One of some words. */
export function Choice(words: readonly string[]): PropertyDecorator {
  return field(
    { type: 'string', enum: words },
    IsIn(words, { message: `must be one of [${words.join(', ')}]` }),
    scalarToText,
  );
}

/** A `string[]`, sent as an array or as text with commas. */
export function List(): PropertyDecorator {
  const isList = (value: unknown): boolean =>
    Array.isArray(value) && value.every((item) => typeof item === 'string');
  const schema = { type: 'array', items: { type: 'string' } };
  return field(schema, satisfies('isList', 'must be a list of names', isList), (value) => {
    if (Array.isArray(value)) return value.map(scalarToText);
    if (typeof value !== 'string') return value;
    const items = value.split(',').map((item) => item.trim());
    return items.filter((item) => item !== '');
  });
}

/** A whole `number`, by default of 32 bits. */
export function Integer({ min = -MAX_INTEGER - 1, max = MAX_INTEGER }: Bounds = {}): PropertyDecorator {
  const fits = (value: unknown): boolean =>
    typeof value === 'number' && Number.isInteger(value) && value >= min && value <= max;
  const schema = { type: 'integer', minimum: min, maximum: max };
  return field(schema, satisfies('isInt', `must be a whole number from ${min} to ${max}`, fits), textToLong);
}

/** A `Long`. */
export function LongInteger(): PropertyDecorator {
  const fits = (value: unknown): boolean =>
    typeof value === 'bigint' ? BigInt.asIntN(LONG_BITS, value) === value : Number.isSafeInteger(value);
  const schema = { type: 'integer', format: 'int64' };
  return field(schema, satisfies('isLong', 'must be a whole number of at most 64 bits', fits), textToLong);
}

/** Any finite `number`. */
export function Decimal(): PropertyDecorator {
  return field({ type: 'number' }, satisfies('isNumber', 'must be a number', Number.isFinite), (value) =>
    typeof value === 'bigint' || (typeof value === 'string' && value.trim() !== '') ? Number(value) : value,
  );
}

/** A time such as `30s`, as a `number` of milliseconds. `-1` stays -1. */
export function Duration(): PropertyDecorator {
  return field({ type: 'string', examples: ['30s'] }, Allow(), parseDuration);
}

/** A `JsonObject` with any keys. */
export function ObjectValue(): PropertyDecorator {
  return applyDecorators(Described({ type: 'object' }), IsObject({ message: 'must be an object' }));
}

/** A `JsonValue` that something else checks. */
export function AnyValue(): PropertyDecorator {
  return Allow();
}

/** An object of another class. */
export function Nested(shape: Shape): PropertyDecorator {
  return field(schemaOf(shape), Allow(), (value, name, place) =>
    bindObject(shape, value, { ...place, prefix: `${name}.` }),
  );
}

/** An array of objects of another class. */
export function NestedList(shape: Shape): PropertyDecorator {
  const schema = { type: 'array', items: schemaOf(shape) };
  return field(schema, satisfies('isArray', 'must be an array', Array.isArray), (value, name, place) => {
    if (!Array.isArray(value)) return value;
    return value.map((item) => bindObject(shape, item, { ...place, prefix: `${name}.` }));
  });
}

/** Something that OpenSearch takes and Annal refuses by name. Its type is `never`. */
export function Unsupported(advice?: string): PropertyDecorator {
  return field(false, Allow(), (_value, name, { noun }) => {
    throw unsupported(`the [${name}] ${noun}`, advice);
  });
}
