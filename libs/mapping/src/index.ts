export type { FieldValue, IndexedField, ParsedRow } from './parsed-document';
export type {
  FieldType,
  FormatOptions,
  RangeBounds,
  Similarity,
  Sought,
  ValueFormat,
} from './field-type';
export type { MergeMode } from './definition/merge-properties';
export { unmappedField } from './fields/create-field';
export { fieldCapabilities } from './reports/field-capabilities';
export { fieldMappings } from './reports/field-mappings';
export { shortestFloat } from './values/numbers';
export { createMappings, Mapping, mergeMappings } from './mapping';
export { decimalFormat } from './values/decimal-format';
export { cidrRange, formatIp, parseIp } from './values/ip';
export { RAW_FORMAT } from './values/value-formats';
