import { isDeepStrictEqual } from 'node:util';
import { AnnalError, illegalArgument } from '#errors';
import { type JsonObject, stringifyJson } from '#json';
import {
  type FieldDefinition,
  isObjectDefinition,
  joinPath,
  type ObjectDefinition,
  type PropertyDefinition,
  sortedByName,
} from './definitions';
import { parametersOf } from './parameters';

/** A `dynamic` update only adds: where another shard has just mapped the same name, that mapping stays. */
export type MergeMode = 'explicit' | 'dynamic';

/** The parameters that decide in which rows an object's values go, if in any. */
export const LAYOUT_DEFAULTS = [
  ['enabled', true],
  ['include_in_parent', false],
  ['include_in_root', false],
] as const;

const REINDEX = 'reindex into a new index to change it';

export function mergeProperty(
  current: PropertyDefinition | undefined,
  update: PropertyDefinition,
  path: string,
  mode: MergeMode,
): PropertyDefinition {
  if (!current) return update;
  if (isObjectDefinition(current) && isObjectDefinition(update))
    return mergeObject(current, update, path, mode);
  if (mode === 'dynamic') return current;
  if (isObjectDefinition(current) || isObjectDefinition(update)) throw changedType(current, update, path);
  return mergeField(current, update, path);
}

export function mergeProperties(
  current: ObjectDefinition,
  update: ObjectDefinition,
  path: string,
  mode: MergeMode,
): Map<string, PropertyDefinition> {
  const merged = new Map(Object.entries(current.properties ?? {}));
  for (const [name, property] of Object.entries(update.properties ?? {})) {
    merged.set(name, mergeProperty(merged.get(name), property, joinPath(path, name), mode));
  }
  return merged;
}

export function withProperties(
  definition: ObjectDefinition,
  properties: Map<string, PropertyDefinition>,
): ObjectDefinition {
  const { type = 'object', properties: _replaced, ...parameters } = definition;
  if (properties.size === 0) return { type, ...parameters };
  return { ...(type === 'nested' && { type }), ...parameters, properties: sortedByName(properties) };
}

export function checkLayoutUnchanged(
  current: ObjectDefinition,
  update: ObjectDefinition,
  path: string,
): void {
  for (const [name, unset] of LAYOUT_DEFAULTS) {
    if ((update[name] ?? unset) === (current[name] ?? unset)) continue;
    throw new AnnalError(
      'mapper_exception',
      `[${name}] of the object [${path}] cannot be updated. Repeat its present value, or ${REINDEX}`,
    );
  }
}

function mergeObject(
  current: ObjectDefinition,
  update: ObjectDefinition,
  path: string,
  mode: MergeMode,
): ObjectDefinition {
  if (mode === 'dynamic') return withProperties(current, mergeProperties(current, update, path, mode));
  if ((current.type === 'nested') !== (update.type === 'nested')) throw changedType(current, update, path);
  checkLayoutUnchanged(current, update, path);
  return withProperties({ ...current, ...update }, mergeProperties(current, update, path, mode));
}

/** The update replaces the field's parameters, also with defaults where it is silent. Multi-fields add up. */
function mergeField(current: FieldDefinition, update: FieldDefinition, path: string): FieldDefinition {
  if (current.type !== update.type) throw changedType(current, update, path);
  const conflicts = conflictsOf(current, update, path);
  if (conflicts.length > 0) {
    throw illegalArgument(
      `the update of field [${path}] conflicts with its mapping: ${conflicts.join('; ')}. Repeat the present values, or ${REINDEX}`,
    );
  }
  const fields = new Map(Object.entries(current.fields ?? {}));
  for (const [name, field] of Object.entries(update.fields ?? {})) {
    const existing = fields.get(name);
    fields.set(name, existing ? mergeField(existing, field, `${path}.${name}`) : field);
  }
  return fields.size > 0 ? { ...update, fields: sortedByName(fields) } : update;
}

function conflictsOf(current: FieldDefinition, update: FieldDefinition, path: string): string[] {
  return Object.entries(parametersOf(current.type, path)).flatMap(([name, parameter]) => {
    const fallback = name === 'analyzer' ? 'default' : (parameter.default ?? null);
    const [before, after] = [current, update].map((field) => (field as JsonObject)[name] ?? fallback);
    const allowed = parameter.updatable === 'off' ? after === false : parameter.updatable;
    if (allowed || isDeepStrictEqual(before, after)) return [];
    return [`cannot update parameter [${name}] from [${stringifyJson(before)}] to [${stringifyJson(after)}]`];
  });
}

function changedType(current: PropertyDefinition, update: PropertyDefinition, path: string): AnnalError {
  const [from, to] = [current.type ?? 'object', update.type ?? 'object'];
  return illegalArgument(`mapper [${path}] cannot be changed from type [${from}] to [${to}]; ${REINDEX}`);
}
