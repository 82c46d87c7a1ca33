import { uninvert } from '#aggregations';
import type { FieldType } from '#mapping';
import type { OrdinalColumn, SegmentView } from '#segments';

/** The terms of each row, for a keyword field or a text field with `fielddata`. */
export async function ordinalsOf(segment: SegmentView, field: FieldType): Promise<OrdinalColumn | undefined> {
  if (field.storage !== 'text') return segment.ordinals(field.name);
  const terms = await segment.terms(field.name);
  return terms && uninvert(terms, segment.rowCount);
}
