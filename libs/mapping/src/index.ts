export type { FieldValue, IndexedField, ParsedDocument, ParsedRow } from './parsed-document';
