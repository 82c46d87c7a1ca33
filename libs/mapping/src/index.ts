export type { FieldValue, IndexedField, ParsedDocument, ParsedRow } from './parsed-document';
export type {
  FieldFamily,
  FieldType,
  FormatOptions,
  RangeBounds,
  SearchOptions,
  Similarity,
  Sought,
  StoredValue,
  TextSearch,
  ValueFormat,
} from './field-type';
export type { MergeMode } from './definition/merge-properties';
export { unmappedField } from './fields/create-field';
export { fieldCapabilities } from './reports/field-capabilities';
export { fieldMappings } from './reports/field-mappings';
export { shortestFloat } from './values/numbers';
export { createMappings, Mapping, mergeMappings } from './mapping';
export type { MappingSource, SourceOptions } from './mapping';
export type { ObjectType } from './mapping-tree';
export { decimalFormat } from './values/decimal-format';
export { cidrRange, formatIp, parseIp } from './values/ip';
export { RAW_FORMAT } from './values/value-formats';
