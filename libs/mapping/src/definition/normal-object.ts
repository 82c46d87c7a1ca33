import { illegalArgument } from '#errors';
import { type JsonValue, MAX_JSON_DEPTH } from '#json';
import { mappingError } from '../mapping-error';
import { type DynamicMode, joinPath, type ObjectDefinition, type PropertyDefinition } from './definitions';
import { LAYOUT_DEFAULTS, mergeProperty, withProperties } from './merge-properties';
import { normalField } from './normal-field';
import { flag, object, oneOf, type Reader, shape, text } from './readers';

/** Each level takes two levels of JSON, and a mapping must still fit in the events and replies that hold it. */
const MAX_PATH_DEPTH = MAX_JSON_DEPTH / 2 - 10;

const dynamicMode = oneOf<DynamicMode>(
  'true',
  'false',
  'strict',
  'strict_allow_templates',
  'false_allow_templates',
);

export const OBJECT_PARAMETERS: Record<string, Reader> = {
  dynamic(value, label) {
    const mode = text(value, label).toLowerCase();
    return /^strict|_allow_templates$/.test(mode) ? dynamicMode(mode, label) : String(flag(value, label));
  },
  enabled: flag,
};

const plainObject = shape({ type: text, ...OBJECT_PARAMETERS });
const nestedObject = shape({
  type: text,
  include_in_parent: flag,
  include_in_root: flag,
  ...OBJECT_PARAMETERS,
});

/** Checks the mapping of a field or an object, and gives its normal form. */
export function normalProperty(value: JsonValue, path: string): PropertyDefinition {
  const given = object(value, `the mapping of [${path}]`);
  const { properties, ...parameters } = given;
  const isImplied = given.type === undefined && (properties !== undefined || given.enabled !== undefined);
  if (!isImplied && given.type !== 'object' && given.type !== 'nested') return normalField(given, path);
  const read = given.type === 'nested' ? nestedObject : plainObject;
  const definition: ObjectDefinition = read(parameters, `the object [${path}]`);
  for (const [name, unset] of LAYOUT_DEFAULTS) if (definition[name] === unset) delete definition[name];
  return withProperties(definition, normalProperties(properties, path));
}

export function normalProperties(
  given: JsonValue | undefined,
  parent: string,
): Map<string, PropertyDefinition> {
  const properties = new Map<string, PropertyDefinition>();
  if (given === undefined || (Array.isArray(given) && given.length === 0)) return properties;
  for (const [dottedName, value] of Object.entries(object(given, `[properties] of [${parent || '_doc'}]`))) {
    if (Array.isArray(value) && value.length === 0) continue;
    const [name, ...inner] = splitName(dottedName, parent);
    const definition = inner.reduceRight<PropertyDefinition>(
      (child, childName): ObjectDefinition => ({ properties: { [childName]: child } }),
      normalProperty(value, joinPath(parent, dottedName)),
    );
    properties.set(name, mergeProperty(properties.get(name), definition, joinPath(parent, name), 'explicit'));
  }
  return properties;
}

/** The steps of a name such as `user.name`. Throws `illegal_argument_exception` if one is blank. */
export function splitName(dottedName: string, parent: string): string[] {
  const path = joinPath(parent, dottedName);
  if (path.split('.', MAX_PATH_DEPTH + 1).length > MAX_PATH_DEPTH) {
    throw mappingError(`a field name has more than the limit of ${MAX_PATH_DEPTH} levels`);
  }
  const names = dottedName.split('.');
  while (names.length > 1 && names.at(-1) === '') names.pop();
  if (names.some((name) => (names.length > 1 ? name.trim() : name) === '')) {
    throw illegalArgument(`the field name [${path}] is empty, or has an empty part before a dot`);
  }
  return names;
}
