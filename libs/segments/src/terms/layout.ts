import type { Extent } from '../storage/page-layout';

/*
 * A dictionary is blocks of terms, and an index with each block's offset and first term.
 *
 * A block starts with the offset of its first postings. Each term has the length of the prefix that it shares
 * with the one before, the rest of its bytes, and its count of rows. A keyword with one row, such as most ids,
 * then has that row. Any other has the length of its postings, and for text of its positions.
 */

export const TERMS_PER_BLOCK = 32;

export interface StoredTerms {
  size: number;
  /** Whether postings have frequencies and positions. */
  text: boolean;
  blocks: Extent;
  index: Extent;
  /** Only for ids, which are mostly looked for in segments that do not have them. */
  bloom?: Extent;
}
