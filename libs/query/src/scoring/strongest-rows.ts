import { BuiltIn, type Postings, type SegmentView } from '#segments';
import { BLOCK_ROWS, blockBoundsOf } from './block-bounds';

/**
 * Finds, segment by segment, visible rows of a term among which are the `count` that score best, with ties to the lower
 * `_seq_no`. A score rises with `frequency * inverseNorm`, so a row is passed over unless that is above what `count`
 * earlier rows have.
 */
export class StrongestRows {
  /** A min-heap of the highest strengths so far. */
  private readonly leaders: Float64Array;
  private lastSeqNo = Infinity;

  constructor(
    count: number,
    private readonly inverseNorms: Float32Array,
  ) {
    this.leaders = new Float64Array(count);
  }

  of(
    segment: SegmentView,
    postings: Required<Pick<Postings, 'rows' | 'frequencies'>>,
    norms: Uint8Array,
  ): Int32Array {
    const { min, max } = segment.range(BuiltIn.seqNo)!;
    // The rows so far must all be earlier, since they win ties.
    if (min <= this.lastSeqNo) this.leaders.fill(-1);
    this.lastSeqNo = max;

    const { leaders, inverseNorms } = this;
    const { rows, frequencies } = postings;
    const { visible } = segment;
    const { from, to } = segment.visibleSpan(rows);
    const bounds = blockBoundsOf(rows, frequencies, norms, inverseNorms);
    const kept: number[] = [];
    let weakestLeader = leaders[0];
    for (let block = Math.floor(from / BLOCK_ROWS); block * BLOCK_ROWS < to; block++) {
      if (bounds && bounds.strengths[block] * bounds.drift <= weakestLeader) continue;
      for (let i = block * BLOCK_ROWS, end = Math.min(to, i + BLOCK_ROWS); i < end; i++) {
        const row = rows[i];
        const strength = frequencies[i] * inverseNorms[norms[row]];
        if (strength <= weakestLeader || (visible !== undefined && visible[row] === 0)) continue;
        kept.push(row);
        weakestLeader = replaceLeast(leaders, strength);
      }
    }
    return new Int32Array(kept);
  }
}

/** Puts a value in the place of a min-heap's root, and gives the new root. */
function replaceLeast(heap: Float64Array, value: number): number {
  let at = 0;
  for (let child = 1; child < heap.length; child = 2 * at + 1) {
    if (child + 1 < heap.length && heap[child + 1] < heap[child]) child++;
    if (heap[child] >= value) break;
    heap[at] = heap[child];
    at = child;
  }
  heap[at] = value;
  return heap[0];
}
