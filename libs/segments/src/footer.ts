import type { StoredColumn } from './columns/column';
import type { StoredLines } from './lines/writer';
import type { StoredTerms } from './terms/layout';

export interface StoredField {
  name: string;
  terms?: StoredTerms;
  /** Numbers; ordinals for keyword storage; lengths for text storage. */
  column: StoredColumn;
}

/** All that opening a segment needs, as JSON. */
export interface Footer {
  rowCount: number;
  lines: StoredLines;
  fields: StoredField[];
}

export function isKeyword(field: StoredField): boolean {
  return field.terms?.text === false;
}
