import { LRUCache } from 'lru-cache';
import type { FieldType } from '#mapping';
import type { OrdinalColumn, SegmentView, TermDictionary } from '#segments';
import { checkEntryCount } from '../limits';
import { serialNumberOf } from '../rows/merged-terms';

/** Bytes of text fields' columns kept for later searches, since making one reads all of a field's postings. */
const FIELDDATA_CACHE_BYTES = 64 * 1024 * 1024;

const columns = new LRUCache<number, Required<OrdinalColumn>>({
  maxSize: FIELDDATA_CACHE_BYTES,
  sizeCalculation: ({ starts, values }) => starts.byteLength + values.byteLength,
});

/** The terms of each row, for a keyword field or a text field with `fielddata`. */
export async function ordinalsOf(segment: SegmentView, field: FieldType): Promise<OrdinalColumn | undefined> {
  if (field.storage !== 'text') return segment.ordinals(field.name);
  const dictionary = await segment.terms(field.name);
  return dictionary && uninvert(dictionary, segment.rowCount);
}

/** The terms of each row of a text field, which a segment stores only as the rows of each term. */
async function uninvert(dictionary: TermDictionary, rowCount: number): Promise<OrdinalColumn> {
  const key = serialNumberOf(dictionary);
  const column = columns.get(key) ?? (await build(dictionary, rowCount));
  columns.set(key, column);
  return column;
}

async function build(dictionary: TermDictionary, rowCount: number): Promise<Required<OrdinalColumn>> {
  const starts = new Uint32Array(rowCount + 1);
  for (let ordinal = 0; ordinal < dictionary.size; ordinal++) {
    for (const row of (await dictionary.postings(ordinal)).rows) starts[row + 1]++;
  }
  for (let row = 0; row < rowCount; row++) starts[row + 1] += starts[row];
  checkEntryCount(starts[rowCount]);

  const values = new Int32Array(starts[rowCount]);
  const ends = starts.slice();
  for (let ordinal = 0; ordinal < dictionary.size; ordinal++) {
    for (const row of (await dictionary.postings(ordinal)).rows) values[ends[row]++] = ordinal;
  }
  return { starts, values };
}
