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
