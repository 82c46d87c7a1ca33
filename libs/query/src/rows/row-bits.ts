/** Gathers the union of many sets of rows, at one bit for each row of the segment. */
export class RowBits {
  private readonly words: Int32Array;
  private added = 0;

  constructor(private readonly rowCount: number) {
    this.words = new Int32Array((rowCount + 31) >>> 5);
  }

  add(rows: Int32Array): void {
    const words = this.words;
    for (let i = 0; i < rows.length; i++) words[rows[i] >>> 5] |= 1 << rows[i];
    this.added += rows.length;
  }

  /** The places in `rows` of those that were added, or with `added` false of those that were not. */
  placesOf(rows: Int32Array, added: boolean): Int32Array {
    const words = this.words;
    const flip = added ? 0 : 1;
    const places = new Int32Array(rows.length);
    let count = 0;
    for (let i = 0; i < rows.length; i++) {
      places[count] = i;
      count += ((words[rows[i] >>> 5] >>> rows[i]) & 1) ^ flip;
    }
    return places.subarray(0, count);
  }

  rows(): Int32Array {
    const words = this.words;
    const rows = new Int32Array(Math.min(this.added, this.rowCount));
    let count = 0;
    for (let i = 0; i < words.length; i++) {
      for (let word = words[i]; word !== 0;) {
        const lowest = word & -word;
        rows[count++] = (i << 5) + 31 - Math.clz32(lowest);
        word ^= lowest;
      }
    }
    return rows.subarray(0, count);
  }
}
