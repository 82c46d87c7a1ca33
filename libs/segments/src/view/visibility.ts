import { BuiltIn, overlapsOf } from '../built-in-fields';
import { isKeyword } from '../footer';
import type { Segment } from '../segment';
import type { FieldStatistics } from '../view';

/**
 * A set of a segment's rows, and what is worked out from it once for all the reads that see that set. It is handed
 * the segment each time, so that the cache does not keep a closed one in memory.
 */
export class Visibility {
  /** The first and last of the rows, or -1. */
  readonly firstRow: number;
  readonly lastRow: number;
  private rootRows?: Int32Array;
  private readonly fieldStatistics = new Map<string, FieldStatistics>();

  /** With no `mask`, every row. */
  constructor(
    private readonly rowCount: number,
    readonly mask?: Uint8Array,
  ) {
    this.firstRow = mask ? mask.indexOf(1) : 0;
    this.lastRow = mask ? mask.lastIndexOf(1) : rowCount - 1;
  }

  get isEmpty(): boolean {
    return this.firstRow < 0;
  }

  /** With its roots, which it may come to hold. */
  get heapBytes(): number {
    return this.rowCount * (1 + Int32Array.BYTES_PER_ELEMENT);
  }

  async roots(segment: Segment): Promise<Int32Array> {
    if (this.rootRows) return this.rootRows;
    const { mask, rowCount } = this;
    const nested = (await segment.ordinals(BuiltIn.nestedPath))?.starts;
    const rows = new Int32Array(rowCount);
    let count = 0;
    for (let row = 0; row < rowCount; row++) {
      if (nested && nested[row] < nested[row + 1]) continue;
      rows[count] = row;
      count += mask ? mask[row] : 1;
    }
    return (this.rootRows = rows.subarray(0, count));
  }

  async statistics(segment: Segment, field: string): Promise<FieldStatistics> {
    if (!segment.fields.get(field)?.terms) return { rowCount: 0, tokenCount: 0 };
    let statistics = this.fieldStatistics.get(field);
    if (!statistics) this.fieldStatistics.set(field, (statistics = await this.count(segment, field)));
    return statistics;
  }

  private async count(segment: Segment, field: string): Promise<FieldStatistics> {
    if (isKeyword(segment.fields.get(field)!)) return this.sum(await segment.starts(field));
    const lengths = (await segment.numbers(field))!;
    const { rowCount, tokenCount } = this.sum(lengths.starts, lengths.values);
    const overlaps = await segment.numbers(overlapsOf(field));
    return {
      rowCount,
      tokenCount: tokenCount + (overlaps ? this.sum(overlaps.starts, overlaps.values).tokenCount : 0),
    };
  }

  /** Sums each visible row's one value in `counts`, or with no `counts` how many values it has. */
  private sum(starts?: Uint32Array, counts?: Float64Array): FieldStatistics {
    const { mask } = this;
    const rows = this.rowCount;
    let rowCount = 0;
    let tokenCount = 0;
    for (let row = 0; row < rows; row++) {
      const valueCount = starts ? starts[row + 1] - starts[row] : 1;
      const tokens = counts && valueCount > 0 ? counts[starts ? starts[row] : row] : valueCount;
      // Multiplying by the mask costs less than a branch that the processor cannot predict.
      const seen = mask ? mask[row] : 1;
      if (tokens > 0) rowCount += seen;
      tokenCount += tokens * seen;
    }
    return { rowCount, tokenCount };
  }
}
