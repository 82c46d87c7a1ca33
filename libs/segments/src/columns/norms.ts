import type { ColumnEntries } from './column';

/*
 * A norm is a field's length in one byte, as Lucene's BM25 sees it: the first lengths exactly, and then a tiny
 * float with four significant bits, rounded down.
 */

const EXACT_LENGTHS = 24;

export function encodeNorm(length: number): number {
  if (length < EXACT_LENGTHS + 8) return length;
  const rest = length - EXACT_LENGTHS;
  const shift = 28 - Math.clz32(rest);
  return EXACT_LENGTHS + (((shift + 1) << 3) | ((rest >>> shift) & 7));
}

/** The length that BM25 uses for a norm from 0 to 255. */
export function decodeNorm(norm: number): number {
  if (norm < EXACT_LENGTHS + 8) return norm;
  const code = norm - EXACT_LENGTHS;
  return EXACT_LENGTHS + ((code & 7) | 8) * 2 ** ((code >>> 3) - 1);
}

/** Each row's norm, from the lengths of the rows that have the field. */
export function normsOf({ rows, values }: ColumnEntries, rowCount: number): Uint8Array {
  const norms = new Uint8Array(rowCount);
  for (let i = 0; i < rows.length; i++) norms[rows[i]] = encodeNorm(values[i]);
  return norms;
}
