import type { Analyzer } from '#analysis';
import type { JsonObject, Long } from '#json';

/** How a field's values go into a segment, whatever its type. */
export type IndexedField =
  /** Analysed into terms with positions. `positionGap` separates the values of an array. */
  | {
      readonly name: string;
      readonly storage: 'text';
      readonly analyzer: Analyzer;
      readonly positionGap: number;
    }
  /** Each value is one term, and is in a column of ordinals. */
  | { readonly name: string; readonly storage: 'keyword' }
  /** Each value is in a column of numbers. */
  | { readonly name: string; readonly storage: 'number' };

/** A string for text (not yet analysed) and keyword storage, else a number. */
export interface FieldValue {
  field: IndexedField;
  value: string | Long;
}

export interface ParsedRow {
  /** The nested field that this row is an object of. The root row has none. */
  nestedPath?: string;
  values: FieldValue[];
}

export interface ParsedDocument {
  /** Each nested object comes before the row that holds it, so the root is last. */
  rows: ParsedRow[];
  /** Mappings for the fields that were new. They must be merged, and the source parsed again, before it is logged. */
  dynamicMappings?: JsonObject;
}
