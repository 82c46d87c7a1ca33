import { getMetadataStorage, type MetadataStorage, validateSync, ValidationTypes } from 'class-validator';
import { AnnalError, invalidRequest } from '#errors';
import { isJsonObject, stringifyJson } from '#json';
import { suggest } from '#notation';

/** A class whose fields carry class-validator decorators. A field is optional unless it is `@Required()`. */
export type Shape<T extends object = object> = new () => T;

/** Where a value stands, for the errors that name it. */
export interface Place {
  /** Such as `parameter` or `field`. */
  noun: string;
  /** What precedes a field's name, such as `docs.`. */
  prefix: string;
  errorType: string;
}

/** Turns a value as it was sent into the field's type. What it cannot turn, it leaves for the validator. */
export type Conversion = (value: unknown, name: string, place: Place) => unknown;

type Rule = ReturnType<MetadataStorage['getTargetValidationMetadatas']>[number];
/** True only if the value surely keeps a rule. */
type Test = (value: unknown, object: object) => boolean;

interface Layout {
  /** Every field, with its conversion if it has one. */
  fields: Map<string, Conversion | undefined>;
  /** The validator takes a tenth of a search's time, so it is run only to word what one of these has refused. */
  tests: Map<string, Test[]>;
  hasRequired: boolean;
}

/** Characters of a refused value that its error repeats. */
const QUOTED_LENGTH = 100;
const CONVERSION = Symbol('conversion');
const layouts = new Map<Shape, Layout>();

export function Converted(conversion: Conversion): PropertyDecorator {
  return Reflect.metadata(CONVERSION, conversion);
}

export function fieldsOf(shape: Shape): ReadonlyMap<string, unknown> {
  return layoutOf(shape).fields;
}

/** Reads a JSON value as an instance of `shape`. Refuses unknown fields and wrong values with `errorType`. */
export function bindBody<T extends object>(
  shape: Shape<T>,
  value: unknown,
  errorType = 'x_content_parse_exception',
): T {
  return bindObject(shape, value, { noun: 'field', prefix: '', errorType });
}

export function bindObject<T extends object>(shape: Shape<T>, value: unknown, place: Place): T {
  if (!isJsonObject(value)) {
    const subject = place.prefix ? `[${place.prefix.slice(0, -1)}]` : 'the body';
    throw new AnnalError(place.errorType, `${subject} must be an object, not ${quote(value)}`);
  }
  const { fields } = layoutOf(shape);
  const unknown = Object.keys(value).find((name) => !fields.has(name));
  if (unknown !== undefined) {
    const advice = suggest(unknown, fields.keys());
    throw new AnnalError(place.errorType, `unknown field [${place.prefix}${unknown}]${advice}`);
  }
  return bindKnown(shape, value, place);
}

/** As `bindObject`, and passes over the keys that `shape` does not have. */
export function bindKnown<T extends object>(
  shape: Shape<T>,
  values: Record<string, unknown>,
  place: Place,
): T {
  const { fields, tests, hasRequired } = layoutOf(shape);
  const instance = new shape();
  const given: string[] = [];
  for (const name of Object.keys(values)) {
    if (!fields.has(name)) continue;
    const convert = fields.get(name);
    Reflect.set(instance, name, convert ? convert(values[name], place.prefix + name, place) : values[name]);
    given.push(name);
  }
  const keepsRules = (name: string): boolean =>
    tests.get(name)!.every((test) => test(Reflect.get(instance, name), instance));
  if (hasRequired || !given.every(keepsRules)) validate(instance, values, place);
  return instance;
}

function validate(instance: object, sent: Record<string, unknown>, place: Place): void {
  const [failure] = validateSync(instance, { skipUndefinedProperties: true, stopAtFirstError: true });
  if (!failure) return;
  const { property, constraints = {} } = failure;
  const subject = `${place.noun} [${place.prefix}${property}]`;
  if (constraints.isDefined) {
    throw invalidRequest(`${subject} is required`);
  }
  const demand = Object.values(constraints)[0].replace(`${property} `, '');
  throw new AnnalError(place.errorType, `${subject} ${demand}, not ${quote(sent[property])}`);
}

function quote(value: unknown): string {
  const text = typeof value === 'string' ? value : stringifyJson(value);
  return `[${text.length > QUOTED_LENGTH ? `${text.slice(0, QUOTED_LENGTH)}…` : text}]`;
}

function layoutOf(shape: Shape): Layout {
  let layout = layouts.get(shape);
  if (!layout) {
    const rules = getMetadataStorage().getTargetValidationMetadatas(shape, '', true, false);
    const conversionOf = (name: string): Conversion | undefined =>
      Reflect.getMetadata(CONVERSION, shape.prototype, name);
    layout = {
      fields: new Map(rules.map(({ propertyName }) => [propertyName, conversionOf(propertyName)])),
      tests: new Map(
        rules.map(({ propertyName: name }) => [
          name,
          rules.filter((rule) => rule.propertyName === name).map(testOf),
        ]),
      ),
      hasRequired: rules.some(({ type }) => type === 'isDefined'),
    };
    layouts.set(shape, layout);
  }
  return layout;
}

function testOf({ type, each, constraintCls, constraints, propertyName: property }: Rule): Test {
  if (type === ValidationTypes.WHITELIST) return () => true;
  if (type !== ValidationTypes.CUSTOM_VALIDATION || each) return () => false;
  const validators = getMetadataStorage().getTargetValidatorConstraints(constraintCls);
  return (value, object) =>
    validators.every(
      ({ instance }) =>
        instance.validate(value, { value, object, property, constraints, targetName: '' }) === true,
    );
}
