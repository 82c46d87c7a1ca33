import type { Settings } from '#events';
import type { JsonObject } from '#json';
import type { FieldDefinition } from '../definition/definitions';
import { parametersOf } from '../definition/parameters';
import type { Mapping } from '../mapping';
import { listedFields } from './listed-fields';

/** What `GET _mapping/field` shows of one index. */
export function fieldMappings(mapping: Mapping, patterns: string[], includeDefaults: boolean): JsonObject {
  const entries = listedFields(mapping, patterns).map((name): [string, JsonObject] => {
    const definition = mapping.definitionOf(name);
    if (!definition) return [name, { full_name: name, mapping: {} }];
    const shown = includeDefaults ? withDefaults(definition, mapping.settings) : definition;
    return [name, { full_name: name, mapping: { [name.slice(name.lastIndexOf('.') + 1)]: shown } }];
  });
  return Object.fromEntries(entries);
}

function withDefaults(definition: FieldDefinition, settings: Settings): JsonObject {
  const { type, fields, analyzer = 'default', search_analyzer = analyzer } = definition;
  const inherited: JsonObject = {
    analyzer,
    search_analyzer,
    search_quote_analyzer: search_analyzer,
    coerce: settings['index.mapping.coerce'] !== 'false',
    ignore_malformed: settings['index.mapping.ignore_malformed'] === 'true',
  };
  const shown: JsonObject = { type };
  for (const [name, parameter] of Object.entries(parametersOf(type, ''))) {
    if (name !== 'copy_to') shown[name] = inherited[name] ?? parameter.default ?? null;
  }
  Object.assign(shown, definition);
  if (fields)
    shown.fields = Object.fromEntries(
      Object.entries(fields).map(([name, field]) => [name, withDefaults(field, settings)]),
    );
  return shown;
}
