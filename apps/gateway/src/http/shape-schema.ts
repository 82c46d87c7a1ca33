import { getMetadataStorage } from 'class-validator';
import { fieldsOf, type Shape } from './shape';

/** JSON Schema. `false` admits nothing. */
export type Schema = Record<string, unknown> | false;

export interface ObjectSchema extends Record<string, unknown> {
  properties: Record<string, Schema>;
  required: string[];
}

const SCHEMA = Symbol('schema');

/** Says what a field takes, for the OpenAPI document. */
export function Described(schema: Schema): PropertyDecorator {
  return Reflect.metadata(SCHEMA, schema);
}

/** The fields that a class takes, with their defaults. Those that it refuses by name are left out. */
export function schemaOf(shape: Shape): ObjectSchema {
  const defaults = new shape();
  const properties = [...fieldsOf(shape).keys()].flatMap((name) => {
    const schema: Schema = Reflect.getMetadata(SCHEMA, shape.prototype, name) ?? {};
    if (schema === false) return [];
    const initial: unknown = Reflect.get(defaults, name);
    // A duration is sent as text and held as milliseconds.
    const sent = schema.type === 'string' && typeof initial === 'number' ? durationOf(initial) : initial;
    return [[name, { ...schema, default: sent }]];
  });
  const rules = getMetadataStorage().getTargetValidationMetadatas(shape, '', true, false);
  const required = rules.filter(({ type }) => type === 'isDefined').map(({ propertyName }) => propertyName);
  return {
    type: 'object',
    properties: Object.fromEntries(properties),
    required,
    additionalProperties: false,
  };
}

function durationOf(ms: number): string | undefined {
  return Number.isFinite(ms) && ms >= 0 ? `${ms}ms` : undefined;
}
