import { BuiltIn } from '../built-in-fields';
import type { Segment } from '../segment';
import type { FieldStatistics } from '../view';
import { countField } from './field-statistics';

/** What was counted of a larger set, and the rows of that set which are now hidden. */
interface Origin {
  statistics: ReadonlyMap<string, FieldStatistics>;
  hidden: Int32Array;
}

/** With more of the rows hidden than this share, a new count costs little more than a correction. */
const MAX_CORRECTED_SHARE = 1 / 8;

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
    private readonly origin?: Origin,
  ) {
    this.firstRow = mask ? mask.indexOf(1) : 0;
    this.lastRow = mask ? mask.lastIndexOf(1) : rowCount - 1;
  }

  get isEmpty(): boolean {
    return this.firstRow < 0;
  }

  /** With its roots, which it may come to hold. */
  get heapBytes(): number {
    return this.rowCount * (1 + Int32Array.BYTES_PER_ELEMENT) + (this.origin?.hidden.byteLength ?? 0);
  }

  /** The set less some rows. It takes over what has been counted, since each write makes a new set. */
  without(rows: Int32Array): Visibility {
    if (rows.length === 0) return this;
    const mask = this.mask?.slice() ?? new Uint8Array(this.rowCount).fill(1);
    const hidden = new Int32Array(rows.length);
    let count = 0;
    for (let i = 0; i < rows.length; i++) {
      hidden[count] = rows[i];
      count += mask[rows[i]];
      mask[rows[i]] = 0;
    }
    const origin = { statistics: this.fieldStatistics, hidden: hidden.subarray(0, count) };
    const isClose = rows.length <= this.rowCount * MAX_CORRECTED_SHARE;
    return new Visibility(this.rowCount, mask, isClose ? origin : undefined);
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
    const before = this.origin?.statistics.get(field);
    if (!before) return countField(segment, field, { mask: this.mask });
    const gone = await countField(segment, field, { rows: this.origin!.hidden });
    return { rowCount: before.rowCount - gone.rowCount, tokenCount: before.tokenCount - gone.tokenCount };
  }
}
