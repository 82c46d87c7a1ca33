import { decodeEvent, type DocumentEvent, type Micros } from '#events';
import { BuiltIn } from '../built-in-fields';
import { countUpTo } from '../bytes/sorted-search';
import type { Segment } from '../segment';
import type { NumberColumn, OrdinalColumn, TermDictionary } from '../segment-fields';
import { forEachSupersededRow } from '../supersessions';
import type { FieldStatistics, SegmentView } from '../view';
import type { LiveSegment } from './masks';
import type { Visibility } from './visibility';

/** A segment at one time. It tells of no supersession after that time, so a view of the past stays the same. */
export class MaskedSegment implements SegmentView {
  readonly segment: Segment;
  readonly rowCount: number;
  readonly visible?: Uint8Array;
  private ends?: Promise<NumberColumn | undefined>;

  constructor(
    private readonly live: LiveSegment,
    private readonly visibility: Visibility,
    private readonly time: Micros,
  ) {
    this.segment = live.segment;
    this.rowCount = live.segment.rowCount;
    this.visible = visibility.mask;
  }

  fieldNames(): string[] {
    const names = this.segment.fieldNames();
    return this.segment.isHistory ? names : [...names, BuiltIn.supersededAt];
  }

  terms(field: string): Promise<TermDictionary | undefined> {
    return this.segment.terms(field);
  }

  ordinals(field: string): Promise<OrdinalColumn | undefined> {
    return this.segment.ordinals(field);
  }

  numbers(field: string): Promise<NumberColumn | undefined> {
    return field === BuiltIn.supersededAt ? (this.ends ??= this.readEnds()) : this.segment.numbers(field);
  }

  range(field: string): { min: number; max: number } | undefined {
    const { supersessions } = this.live;
    if (field !== BuiltIn.supersededAt || !supersessions) return this.segment.range(field);
    const { times } = supersessions.slice(0, supersessions.countUpTo(this.time));
    return times.length > 0 ? { min: times[0], max: times[times.length - 1] } : undefined;
  }

  norms(field: string): Promise<Uint8Array | undefined> {
    return this.segment.norms(field);
  }

  visibleSpan(rows: Int32Array): { from: number; to: number } {
    const { firstRow, lastRow } = this.visibility;
    return { from: countUpTo(rows, firstRow - 1), to: countUpTo(rows, lastRow) };
  }

  roots(): Promise<Int32Array> {
    return this.visibility.roots(this.segment);
  }

  statistics(field: string): Promise<FieldStatistics> {
    return this.visibility.statistics(this.segment, field);
  }

  seqNoAt(row: number): Promise<number> {
    return this.segment.bySeqNo.seqNoAt(row);
  }

  async event(row: number): Promise<DocumentEvent> {
    return decodeEvent((await this.segment.line(row)).toString());
  }

  async supersededAt(row: number): Promise<Micros | undefined> {
    if (this.segment.isHistory) {
      const end = Number((await this.segment.longsAt(BuiltIn.supersededAt, [row]))[0]);
      return end <= this.time ? end : undefined;
    }
    const column = await this.numbers(BuiltIn.supersededAt);
    const starts = column?.starts;
    return column && starts && starts[row] < starts[row + 1] ? column.values[starts[row]] : undefined;
  }

  private async readEnds(): Promise<NumberColumn | undefined> {
    const { segment, time } = this;
    const { supersessions } = this.live;
    const range = this.range(BuiltIn.supersededAt);
    if (!range || range.min > time) return undefined;
    if (!supersessions) {
      const stored = (await segment.numbers(BuiltIn.supersededAt))!;
      return range.max <= time ? stored : endsUpTo(stored.values, time);
    }
    const ends = new Float64Array(this.rowCount).fill(Infinity);
    const seqNos = (await segment.numbers(BuiltIn.seqNo))!.values;
    forEachSupersededRow(
      supersessions.slice(0, supersessions.countUpTo(time)),
      seqNos,
      (row, end) => (ends[row] = end),
    );
    return endsUpTo(ends, time);
  }
}

function endsUpTo(ends: Float64Array, time: Micros): NumberColumn {
  const starts = new Uint32Array(ends.length + 1);
  const values = new Float64Array(ends.length);
  let count = 0;
  for (let row = 0; row < ends.length; row++) {
    if (ends[row] <= time) values[count++] = ends[row];
    starts[row + 1] = count;
  }
  return { starts, values: values.subarray(0, count), residuals: undefined };
}
