import { BuiltIn } from './built-in-fields';
import { countUpTo } from './bytes/sorted-search';
import type { Segment } from './segment';

/** After this many single values a segment is in real use, and the whole column is the faster way. */
const MAX_POINT_READS = 1024;

/** Finds rows by `seq_no` and the reverse. A cold segment, which may lie in a repository, reads only a few pages. */
export class SeqNoSearch {
  private pointReads = 0;

  constructor(private readonly segment: Segment) {}

  async seqNoAt(row: number): Promise<number> {
    return this.pointReads < MAX_POINT_READS ? this.readAt(row) : (await this.column())[row];
  }

  /** The root row of this version, or -1 if the segment lacks it. */
  async rowOf(seqNo: number): Promise<number> {
    const { min, max } = this.segment.seqNos;
    if (seqNo < min || seqNo > max) return -1;
    const row =
      this.pointReads < MAX_POINT_READS
        ? await this.lastRowUpTo(seqNo)
        : countUpTo(await this.column(), seqNo) - 1;
    return (await this.seqNoAt(row)) === seqNo ? row : -1;
  }

  /** It guesses by proportion, which lands on the right page where gaps are even, and halves when that gains little. */
  private async lastRowUpTo(seqNo: number): Promise<number> {
    const { rowCount, seqNos } = this.segment;
    let low = { row: 0, seqNo: seqNos.min };
    let high = { row: rowCount, seqNo: seqNos.max + 1 };
    for (let step = 1; high.row - low.row > 1; step++) {
      const share = step % 4 === 0 ? 0.5 : (seqNo - low.seqNo) / (high.seqNo - low.seqNo);
      const row = low.row + Math.max(1, Math.floor(share * (high.row - low.row)));
      const probe = { row, seqNo: await this.readAt(row) };
      if (probe.seqNo <= seqNo) low = probe;
      else high = probe;
    }
    return low.row;
  }

  private async readAt(row: number): Promise<number> {
    this.pointReads++;
    return Number((await this.segment.longsAt(BuiltIn.seqNo, [row]))[0]);
  }

  private async column(): Promise<Float64Array> {
    return (await this.segment.numbers(BuiltIn.seqNo))!.values;
  }
}
