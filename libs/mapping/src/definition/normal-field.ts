import { isDeepStrictEqual } from 'node:util';
import { illegalArgument } from '#errors';
import { getOwn, type JsonObject, type JsonValue } from '#json';
import { mappingError } from '../mapping-error';
import { type FieldDefinition, sortedByName } from './definitions';
import { parametersOf } from './parameters';
import { object, text } from './readers';

/** For these, null means the same as leaving them out. */
const NULLABLE = new Set(['null_value', 'normalizer', 'similarity', 'index_prefixes', 'print_format']);

/** Checks the mapping of a field that is not an object, and gives its normal form. */
export function normalField(given: JsonObject, path: string): FieldDefinition {
  const { type: givenType, fields, ...rest } = given;
  if (givenType == null) throw mappingError(`No type specified for field [${path}]`);
  const type = text(givenType, `[type] of field [${path}]`);
  const parameters = parametersOf(type, path);
  const normal: JsonObject = { type };
  for (const [name, value] of Object.entries(rest)) {
    const label = `[${name}] of field [${path}]`;
    const parameter = getOwn(parameters, name);
    if (!parameter) {
      throw mappingError(
        `unknown parameter [${name}] on field [${path}]; the type [${type}] takes [${Object.keys(parameters).join(', ')}]`,
      );
    }
    if (value === null && NULLABLE.has(name)) continue;
    if (value === null) throw mappingError(`${label} must not be null`);
    const read = parameter.read(value, label);
    if (!isDeepStrictEqual(read, parameter.default)) normal[name] = read;
  }
  for (const [name, { required }] of Object.entries(parameters)) {
    if (required && normal[name] === undefined)
      throw mappingError(`field [${path}] of type [${type}] needs [${name}]`);
  }
  const definition = normal as FieldDefinition;
  if (fields !== undefined) addMultiFields(definition, fields, path);
  if (type === 'text') tidyAnalyzers(definition);
  return definition;
}

function addMultiFields(definition: FieldDefinition, given: JsonValue, path: string): void {
  if (definition.type === 'alias') throw mappingError(`the alias [${path}] cannot have [fields]`);
  if (Array.isArray(given) && given.length === 0) return;
  const members = Object.entries(object(given, `[fields] of field [${path}]`));
  if (members.length === 0) return;
  definition.fields = sortedByName(
    members.map(([name, field]) => [name, normalMultiField(field, name, path)]),
  );
}

function normalMultiField(given: JsonValue, name: string, parent: string): FieldDefinition {
  const path = `${parent}.${name}`;
  if (name.includes('.'))
    throw mappingError(`the name [${name}] of a multi-field of [${parent}] cannot hold a dot`);
  const field = object(given, `the multi-field [${path}]`);
  if (field.type === 'object' || field.type === 'nested' || field.type === 'alias') {
    throw mappingError(`the multi-field [${path}] cannot have the type [${field.type}]`);
  }
  const definition = normalField(field, path);
  if (definition.copy_to)
    throw illegalArgument(`the multi-field [${path}] cannot have [copy_to]; put it on [${parent}]`);
  return definition;
}

/** Each of the three analyzers is shown only where it differs from the one that it would otherwise follow. */
function tidyAnalyzers(definition: FieldDefinition): void {
  const { analyzer = 'default', search_analyzer = analyzer, search_quote_analyzer } = definition;
  if (search_quote_analyzer === search_analyzer) delete definition.search_quote_analyzer;
  if (definition.search_quote_analyzer !== undefined) definition.search_analyzer = search_analyzer;
  else if (search_analyzer === analyzer) delete definition.search_analyzer;
  if (definition.search_analyzer !== undefined) definition.analyzer = analyzer;
  else if (analyzer === 'default') delete definition.analyzer;
}
