import { illegalArgument } from '#errors';
import type { FieldDirectory } from './field-directory';
import { isReservedName } from './fields/built-in-fields';
import type { MappedField } from './fields/mapped-field';
import { mappingError } from './mapping-error';
import type { AliasNode } from './mapping-tree';

/** Checks what the fields of a mapping say of each other. */
export function checkReferences(directory: FieldDirectory, timestampField?: string): void {
  const { fields, aliases, objects } = directory;
  const reserved = [...fields.keys(), ...aliases.keys(), ...objects.keys()].find(isReservedName);
  if (reserved)
    throw mappingError(`[${reserved}] is a built-in field and cannot be mapped; choose another name`);
  for (const alias of aliases.values()) checkAlias(alias, directory);
  for (const field of fields.values()) {
    for (const target of field.copyTo) checkCopy(field, target, directory);
  }
  const timestamp = timestampField === undefined ? undefined : fields.get(timestampField);
  if (timestamp && (timestamp.family !== 'date' || !timestamp.aggregatable)) {
    throw illegalArgument(
      `a data stream's timestamp field [${timestampField}] must be a date or date_nanos with doc values`,
    );
  }
}

function checkAlias({ name, targetName, nestedPath }: AliasNode, { fields }: FieldDirectory): void {
  const target = fields.get(targetName);
  if (!target) {
    throw mappingError(
      `the [path] of the alias [${name}] must name a mapped field that is no object or alias, and [${targetName}] does not`,
    );
  }
  if (target.nestedPath !== nestedPath) {
    throw illegalArgument(
      `the alias [${name}] must be in the same nested field as its target [${targetName}]`,
    );
  }
}

function checkCopy(field: MappedField, target: string, directory: FieldDirectory): void {
  const refuse = (problem: string): Error =>
    illegalArgument(`[copy_to] of field [${field.name}] cannot name [${target}], ${problem}`);
  if (isReservedName(target)) throw refuse('which is built in');
  if (directory.multiFieldOwners.has(target)) throw refuse('which is a multi-field');
  if (directory.objects.has(target)) throw refuse('which is an object');
  for (const { path, nested } of directory.objects.values()) {
    if (nested && target.startsWith(`${path}.`) && !field.name.startsWith(`${path}.`)) {
      throw refuse(`which is inside the nested field [${path}]`);
    }
  }
}
