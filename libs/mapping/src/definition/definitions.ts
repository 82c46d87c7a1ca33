import type { JsonObject } from '#json';
import type { TextSearch } from '../field-type';

// A mapping in its normal form: checked, with dotted names spread into objects and defaults left out.

export type DynamicMode = 'true' | 'false' | 'strict' | 'strict_allow_templates' | 'false_allow_templates';

export type FieldDefinition = {
  type: string;
  analyzer?: string;
  boost?: number;
  coerce?: boolean;
  copy_to?: string[];
  doc_values?: boolean;
  fielddata?: boolean;
  fields?: Record<string, FieldDefinition>;
  format?: string;
  ignore_above?: number;
  ignore_malformed?: boolean;
  index?: boolean;
  index_options?: TextSearch['indexOptions'];
  index_phrases?: boolean;
  index_prefixes?: JsonObject;
  locale?: string;
  meta?: JsonObject;
  normalizer?: string;
  norms?: boolean;
  null_value?: string | number | bigint | boolean;
  path?: string;
  position_increment_gap?: number;
  print_format?: string;
  scaling_factor?: number;
  search_analyzer?: string;
  search_quote_analyzer?: string;
  similarity?: string;
  split_queries_on_whitespace?: boolean;
  store?: boolean;
  term_vector?: string;
  value?: string;
};

export type ObjectDefinition = {
  /** Left out of a plain object that has properties. */
  type?: 'object' | 'nested';
  dynamic?: DynamicMode;
  enabled?: boolean;
  include_in_parent?: boolean;
  include_in_root?: boolean;
  properties?: Record<string, PropertyDefinition>;
};

export type PropertyDefinition = FieldDefinition | ObjectDefinition;

export type TemplateDefinition = {
  match?: string;
  unmatch?: string;
  path_match?: string;
  path_unmatch?: string;
  match_mapping_type?: string;
  match_pattern?: 'regex';
  mapping: JsonObject;
};

export type RootDefinition = ObjectDefinition & {
  _meta?: JsonObject;
  _routing?: { required?: boolean };
  _source?: { enabled?: boolean; includes?: string[]; excludes?: string[] };
  _field_names?: { enabled?: boolean };
  _data_stream_timestamp?: { enabled?: boolean; timestamp_field?: { name: string } };
  date_detection?: boolean;
  numeric_detection?: boolean;
  dynamic_date_formats?: string[];
  /** Each item has one key, the template's name. */
  dynamic_templates?: Record<string, TemplateDefinition>[];
};

export function isObjectDefinition(definition: PropertyDefinition): definition is ObjectDefinition {
  return definition.type === undefined || definition.type === 'object' || definition.type === 'nested';
}

export function joinPath(parent: string, name: string): string {
  return parent === '' ? name : `${parent}.${name}`;
}

/** `GET _mapping` lists fields by name. */
export function sortedByName<T>(members: Iterable<[string, T]>): Record<string, T> {
  return Object.fromEntries([...members].sort(([a], [b]) => (a < b ? -1 : 1)));
}
