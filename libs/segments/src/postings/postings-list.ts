import { ByteWriter } from '../bytes/byte-writer';
import { IntList } from '../bytes/growing-list';

/** The bytes of a 32-bit varint. */
const MAX_POSITION_BYTES = 5;

/** One term's postings while they are written or merged. It is reused from term to term. */
export class PostingsList {
  readonly rows = new IntList();
  /** These two stay empty for keyword storage. */
  readonly frequencies = new IntList();
  /** As they are stored, so that a merge only copies them: varint gaps, from 0 in each row. */
  readonly positions = new ByteWriter();

  clear(): void {
    this.rows.length = 0;
    this.frequencies.length = 0;
    this.positions.length = 0;
  }

  /** Becomes the postings of some ascending pairs of a row and a position. */
  takeOccurrences(pairs: Int32Array, from: number, to: number): void {
    this.clear();
    this.rows.reserve(to - from);
    this.frequencies.reserve(to - from);
    this.positions.reserve((to - from) * MAX_POSITION_BYTES);
    const rows = this.rows.values;
    const frequencies = this.frequencies.values;
    const { bytes } = this.positions;
    let last = -1;
    let at = 0;
    for (let pair = from, row = -1, position = 0; pair < to; pair++) {
      if (pairs[2 * pair] !== row) {
        rows[++last] = row = pairs[2 * pair];
        frequencies[last] = position = 0;
      }
      frequencies[last]++;
      let gap = pairs[2 * pair + 1] - position;
      for (position += gap; gap > 0x7f; gap >>>= 7) bytes[at++] = gap | 0x80;
      bytes[at++] = gap;
    }
    this.rows.length = this.frequencies.length = last + 1;
    this.positions.length = at;
  }
}
