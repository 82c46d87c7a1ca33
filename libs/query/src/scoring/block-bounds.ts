import { MIN_REMEMBERED_ROWS } from '../terms/term-reader';

export const BLOCK_ROWS = 32;
/** Bounds are worked out again once the average length has moved so far that they are this much too high. */
const MAX_DRIFT = 1.05;
/** Allows for the rounding of a quotient and a product. */
const ROUNDING_MARGIN = 1 + 2 ** -40;

/** No row in block `b` has a `frequency * inverseNorm` above `strengths[b] * drift`. */
export interface BlockBounds {
  strengths: Float64Array;
  drift: number;
}

/** For the long postings that segments keep decoded. They are tighter than a pair of a frequency and a norm. */
const known = new WeakMap<Int32Array, { strengths: Float64Array; inverseNorms: Float32Array }>();

export function blockBoundsOf(
  rows: Int32Array,
  frequencies: Int32Array,
  norms: Uint8Array,
  inverseNorms: Float32Array,
): BlockBounds | undefined {
  if (rows.length < MIN_REMEMBERED_ROWS) return undefined;
  const earlier = known.get(rows);
  const drift = earlier ? driftBetween(earlier.inverseNorms, inverseNorms) : Infinity;
  if (earlier && drift <= MAX_DRIFT) return { strengths: earlier.strengths, drift };
  const strengths = new Float64Array(Math.ceil(rows.length / BLOCK_ROWS));
  for (let block = 0, i = 0; block < strengths.length; block++) {
    let strongest = 0;
    for (const end = Math.min(rows.length, i + BLOCK_ROWS); i < end; i++)
      strongest = Math.max(strongest, frequencies[i] * inverseNorms[norms[rows[i]]]);
    strengths[block] = strongest;
  }
  known.set(rows, { strengths, inverseNorms });
  return { strengths, drift: 1 };
}

/** The most by which any norm's factor has grown. NaN where a factor is infinite, as with a `k1` of 0. */
function driftBetween(before: Float32Array, now: Float32Array): number {
  let drift = 0;
  for (let norm = 0; norm < now.length; norm++) drift = Math.max(drift, now[norm] / before[norm]);
  return drift * ROUNDING_MARGIN;
}
