import { isAnnalError } from '#errors';
import type { JsonValue, SourceObject, SourceValue } from '#json';
import type { ValueFormat } from './field-type';
import type { MappedField, Scalar } from './fields/mapped-field';

/** Reads a field's values from the places in a source that feed it. Malformed values are left out. */
export function fetchValues(
  field: MappedField,
  paths: string[],
  source: SourceObject,
  format: ValueFormat,
): JsonValue[] {
  if (field.constant !== undefined) return [field.constant];
  const found: (Scalar | null)[] = [];
  for (const path of paths) collect(source, path, found);
  return found.flatMap((given) => {
    const value = given ?? field.nullValue;
    try {
      return value === undefined ? [] : (field.fetch(value, format) ?? []);
    } catch (error) {
      if (isAnnalError(error)) return [];
      throw error;
    }
  });
}

/** Follows the rest of a path through objects, arrays and dotted keys. */
function collect(value: SourceValue, rest: string | undefined, found: (Scalar | null)[]): void {
  if (Array.isArray(value)) {
    for (const item of value) collect(item, rest, found);
  } else if (!(value instanceof Map)) {
    if (rest === undefined) found.push(value);
  } else if (rest !== undefined) {
    for (const [key, member] of value) {
      if (key === rest) collect(member, undefined, found);
      else if (rest[key.length] === '.' && rest.startsWith(key))
        collect(member, rest.slice(key.length + 1), found);
    }
  }
}
