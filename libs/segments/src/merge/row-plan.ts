import type { Micros } from '#events';
import { BuiltIn } from '../built-in-fields';
import { allocateDoubles, allocateInts } from '../bytes/allocation';
import { DoubleList, IntList } from '../bytes/growing-list';
import type { Segment } from '../segment';
import { forEachSupersededRow, type SupersessionList } from '../supersessions';

export interface MergeInput {
  segment: Segment;
  /** The versions of a latest segment that are to move to history. */
  superseded?: SupersessionList;
}

/** Current rows, superseded rows, and superseded rows that ended by the time of a seal. */
export type SegmentKind = 'latest' | 'history' | 'sealed';

/** Where the rows of one new segment come from. They are in order of `seq_no`. */
export class RowPlan {
  /** For each new row, its input and its row there. */
  readonly inputs = new IntList();
  readonly oldRows = new IntList();
  /** For each new row of a history segment, when it was superseded. */
  readonly ends = new DoubleList();
  /** For each input, each row's new one, or -1 if it goes elsewhere. */
  newRows: Int32Array[] = [];

  constructor(
    readonly kind: SegmentKind,
    private readonly segments: Segment[],
  ) {}

  get rowCount(): number {
    return this.inputs.length;
  }

  add(input: number, row: number, end: number): void {
    if (this.rowCount === 0)
      this.newRows = this.segments.map(({ rowCount }) => allocateInts(rowCount).fill(-1));
    this.newRows[input][row] = this.rowCount;
    this.inputs.push(input);
    this.oldRows.push(row);
    if (this.kind !== 'latest') this.ends.push(end);
  }
}

/** Splits the inputs' rows by kind. A plan with no rows is left out. */
export async function planRows(inputs: MergeInput[], sealUntil: Micros): Promise<RowPlan[]> {
  const segments = inputs.map((input) => input.segment);
  const latest = new RowPlan('latest', segments);
  const history = new RowPlan('history', segments);
  const sealed = new RowPlan('sealed', segments);
  const rows = await Promise.all(inputs.map(readVersions));
  const next = inputs.map(() => 0);
  for (;;) {
    let first = -1;
    for (let i = 0; i < rows.length; i++) {
      if (next[i] === rows[i].seqNos.length) continue;
      if (first < 0 || rows[i].seqNos[next[i]] < rows[first].seqNos[next[first]]) first = i;
    }
    if (first < 0) return [sealed, latest, history].filter((plan) => plan.rowCount > 0);
    const row = next[first]++;
    const end = rows[first].ends[row];
    (end === Infinity ? latest : end > sealUntil ? history : sealed).add(first, row, end);
  }
}

async function readVersions({
  segment,
  superseded,
}: MergeInput): Promise<{ seqNos: Float64Array; ends: Float64Array }> {
  const seqNos = (await segment.numbers(BuiltIn.seqNo))!.values;
  const stored = await segment.numbers(BuiltIn.supersededAt);
  if (stored) return { seqNos, ends: stored.values };
  const ends = allocateDoubles(segment.rowCount).fill(Infinity);
  if (superseded) forEachSupersededRow(superseded, seqNos, (row, time) => (ends[row] = time));
  return { seqNos, ends };
}
