import type { Postings } from '#segments';
import { BLOCK_ROWS, blockBoundsOf } from './block-bounds';

/**
 * Visible rows of a term among which are the `count` that score best, with ties to the earlier row. A score rises
 * with `frequency * inverseNorm`, so a row is passed over unless that is above what `count` earlier rows have.
 */
export function strongestRows(
  { rows, frequencies }: Required<Pick<Postings, 'rows' | 'frequencies'>>,
  visible: Uint8Array | undefined,
  norms: Uint8Array,
  inverseNorms: Float32Array,
  count: number,
): Int32Array {
  const kept: number[] = [];
  const leaders = new Float64Array(count).fill(-1);
  let weakestLeader = -1;
  const bounds = blockBoundsOf(rows, frequencies, norms, inverseNorms);
  for (let block = 0, start = 0; start < rows.length; block++, start += BLOCK_ROWS) {
    if (bounds && bounds.strengths[block] * bounds.drift <= weakestLeader) continue;
    for (let i = start, end = Math.min(rows.length, start + BLOCK_ROWS); i < end; i++) {
      const row = rows[i];
      const strength = frequencies[i] * inverseNorms[norms[row]];
      if (strength <= weakestLeader || (visible !== undefined && visible[row] === 0)) continue;
      kept.push(row);
      weakestLeader = replaceLeast(leaders, strength);
    }
  }
  return new Int32Array(kept);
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
