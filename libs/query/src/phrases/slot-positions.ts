import type { Postings } from '#segments';
import { RowBits } from '../rows/row-bits';
import { NO_ROWS, seekRow } from '../rows/row-sets';
import { MIN_REMEMBERED_ROWS } from '../terms/term-reader';

/** Where one slot of a phrase stands in each candidate row `i`: `positions[starts[i]]` up to `positions[ends[i]]`. */
export interface SlotPositions {
  /** The slot's place in the phrase. */
  offset: number;
  positions: Int32Array;
  starts: Int32Array;
  ends: Int32Array;
}

/** Postings are walked unless they have this many times the rows of the candidates, as a common word beside a rare one has. */
const MIN_ROWS_PER_SEEK = 24;
const STRIDE_BITS = 3;

/** For the long postings that segments keep decoded: where the positions of every eighth row begin. */
const knownStrides = new WeakMap<Int32Array, Int32Array>();

/** The rows in which any of a slot's terms stands. */
export function rowsOfSlot(terms: Postings[], rowCount: number): Int32Array {
  if (terms.length === 1) return terms[0].rows;
  const bits = new RowBits(rowCount);
  for (const { rows } of terms) bits.add(rows);
  return bits.rows();
}

export function locateSlot(terms: Postings[], offset: number, candidates: Int32Array): SlotPositions {
  const located = terms.map((postings) => locateTerm(postings, offset, candidates));
  return located.length === 1 ? located[0] : mergePositions(located, offset, candidates.length);
}

function locateTerm(postings: Postings, offset: number, candidates: Int32Array): SlotPositions {
  const { rows, frequencies = NO_ROWS, positions = NO_ROWS } = postings;
  const strides = rows.length > MIN_ROWS_PER_SEEK * candidates.length ? stridesOf(frequencies) : undefined;
  const starts = new Int32Array(candidates.length);
  const ends = new Int32Array(candidates.length);
  let at = 0;
  let start = 0;
  for (let i = 0; i < candidates.length; i++) {
    const row = candidates[i];
    if (strides) {
      const stride = seekRow(rows, row, at) >>> STRIDE_BITS;
      at = stride << STRIDE_BITS;
      start = strides[stride];
    }
    while (at < rows.length && rows[at] < row) start += frequencies[at++];
    starts[i] = start;
    ends[i] = at < rows.length && rows[at] === row ? start + frequencies[at] : start;
  }
  return { offset, positions, starts, ends };
}

function stridesOf(frequencies: Int32Array): Int32Array {
  let strides = knownStrides.get(frequencies);
  if (strides) return strides;
  strides = new Int32Array((frequencies.length >>> STRIDE_BITS) + 2);
  for (let i = 0, total = 0; i < frequencies.length; i++)
    strides[(i >>> STRIDE_BITS) + 1] = total += frequencies[i];
  if (frequencies.length >= MIN_REMEMBERED_ROWS) knownStrides.set(frequencies, strides);
  return strides;
}

function mergePositions(terms: SlotPositions[], offset: number, candidateCount: number): SlotPositions {
  const positions = new Int32Array(terms.reduce((sum, term) => sum + term.positions.length, 0));
  const starts = new Int32Array(candidateCount);
  const ends = new Int32Array(candidateCount);
  let count = 0;
  for (let i = 0; i < candidateCount; i++) {
    starts[i] = count;
    for (const term of terms) {
      for (let at = term.starts[i]; at < term.ends[i]; at++) positions[count++] = term.positions[at];
    }
    ends[i] = count;
    if (count - starts[i] > 1) positions.subarray(starts[i], count).sort();
  }
  return { offset, positions, starts, ends };
}
