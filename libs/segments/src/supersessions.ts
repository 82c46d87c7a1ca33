import type { Micros } from '#events';
import { DoubleList } from './bytes/growing-list';
import { countUpTo } from './bytes/sorted-search';

/** Supersessions as plain data: version `seqNos[i]` ended at `times[i]`, and times ascend. */
export interface SupersessionList {
  seqNos: Float64Array;
  times: Float64Array;
}

/**
 * When the versions of a latest segment ended. It only grows, in order of time, so the state at any moment is a
 * prefix. Versions are named by `seq_no`, which a flush or a merge does not change, as it does their rows.
 */
export class Supersessions {
  private readonly seqNos = new DoubleList();
  private readonly times = new DoubleList();

  static from(...lists: SupersessionList[]): Supersessions {
    const supersessions = new Supersessions();
    const next = lists.map(() => 0);
    for (;;) {
      let earliest = -1;
      for (let i = 0; i < lists.length; i++) {
        if (next[i] === lists[i].times.length) continue;
        if (earliest < 0 || lists[i].times[next[i]] < lists[earliest].times[next[earliest]]) earliest = i;
      }
      if (earliest < 0) return supersessions;
      const at = next[earliest]++;
      supersessions.add(lists[earliest].seqNos[at], lists[earliest].times[at]);
    }
  }

  get size(): number {
    return this.times.length;
  }

  add(seqNo: number, time: Micros): void {
    this.seqNos.push(seqNo);
    this.times.push(time);
  }

  countUpTo(time: Micros): number {
    return countUpTo(this.times.values, time, this.times.length);
  }

  /** A view of entries by their places, which later ones leave alone. */
  slice(from: number, to = this.size): SupersessionList {
    return { seqNos: this.seqNos.values.subarray(from, to), times: this.times.values.subarray(from, to) };
  }
}

/** Calls `visit` for each row of the listed versions. `seqNoOfRow` ascends, and need not hold them all. */
export function forEachSupersededRow(
  { seqNos, times }: SupersessionList,
  seqNoOfRow: Float64Array,
  visit: (row: number, time: Micros) => void,
): void {
  for (let i = 0; i < seqNos.length; i++) {
    const seqNo = seqNos[i];
    if (seqNo < seqNoOfRow[0] || seqNo > seqNoOfRow[seqNoOfRow.length - 1]) continue;
    for (let row = lastRowUpTo(seqNoOfRow, seqNo); row >= 0 && seqNoOfRow[row] === seqNo; row--)
      visit(row, times[i]);
  }
}

/** Until a merge, and without nested rows, a segment has one row for each `seq_no`, and needs no search. */
function lastRowUpTo(seqNoOfRow: Float64Array, seqNo: number): number {
  const row = seqNo - seqNoOfRow[0];
  const isLast = row + 1 < seqNoOfRow.length && seqNoOfRow[row] === seqNo && seqNoOfRow[row + 1] > seqNo;
  return isLast ? row : countUpTo(seqNoOfRow, seqNo) - 1;
}
