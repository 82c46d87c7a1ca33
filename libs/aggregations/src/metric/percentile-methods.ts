import { AnnalError } from '#errors';
import type { DslObject } from '#query';
import { readInteger } from '../options';
import { type Digest, digestOf, quantile, shareBelow, totalWeight, valueAt } from '../sketch/digest';

/** A way to keep a distribution and to read it. Percents are from 0 to 100, and of no values they are `NaN`. */
export interface PercentileMethod {
  readonly name: 'tdigest' | 'hdr';
  readonly digest: (sorted: Float64Array) => Digest;
  readonly percentile: (digest: Digest, percent: number) => number;
  readonly rank: (digest: Digest, value: number) => number;
}

const DEFAULT_COMPRESSION = 100;
/** Points of a digest for each unit of `compression`, and bounds on them. That many distinct values stay exact. */
const POINTS_PER_COMPRESSION = 20;
const MIN_POINTS = 200;
const MAX_POINTS = 100_000;

const DIGITS = 'number_of_significant_value_digits';
const DEFAULT_DIGITS = 3;
const MAX_DIGITS = 5;

export function readMethod(options: DslObject): PercentileMethod {
  if (options.has('tdigest') && options.has('hdr'))
    throw options.error('can have [tdigest] or [hdr], but not both');
  const compression =
    options.object('tdigest', (tdigest) => tdigest.number('compression')) ?? DEFAULT_COMPRESSION;
  if (compression < 0) throw options.error(`needs [compression] to be at least 0, not [${compression}]`);
  return options.object('hdr', readHdr) ?? tdigestMethod(compression);
}

export function tdigestMethod(compression: number): PercentileMethod {
  const maxPoints = Math.min(MAX_POINTS, Math.max(MIN_POINTS, compression * POINTS_PER_COMPRESSION));
  return {
    name: 'tdigest',
    digest: (sorted) => digestOf(sorted, maxPoints),
    percentile: (digest, percent) => quantile(digest, percent / 100),
    rank: (digest, value) => 100 * shareBelow(digest, value),
  };
}

/** A high dynamic range histogram: each doubling of the values is cut into the same number of cells. */
function readHdr(options: DslObject): PercentileMethod {
  if (options.json[DIGITS] === null) throw options.error(`needs [${DIGITS}] to be a number`);
  const digits = readInteger(options, DIGITS, 0) ?? DEFAULT_DIGITS;
  if (digits > MAX_DIGITS) throw options.error(`needs [${DIGITS}] to be at most ${MAX_DIGITS}`);
  const cellsPerDoubling = 2 ** Math.ceil(Math.log2(10 ** digits));
  const widthAt = (value: number): number => 2 ** Math.floor(Math.log2(value)) / cellsPerDoubling;
  const cellOf = (value: number): number => (value <= 0 ? value : value - (value % widthAt(value)));
  return {
    name: 'hdr',
    digest(sorted) {
      if (sorted[0] < 0) {
        throw new AnnalError(
          'array_index_out_of_bounds_exception',
          '[hdr] percentiles cannot take negative values; use [tdigest]',
        );
      }
      return digestOf(sorted.map(cellOf), Infinity);
    },
    percentile(digest, percent) {
      const cell = valueAt(digest, Math.max(1, Math.ceil((percent * totalWeight(digest)) / 100)) - 1);
      // The answer is the cell's last value, counted in the width of the finest cell.
      const finest = digest.means.find((mean) => mean > 0) ?? 0;
      return cell === 0 || percent === 0 ? cell : cell + widthAt(cell) - widthAt(finest);
    },
    rank(digest, value) {
      const upTo = digest.weights.filter((_, point) => digest.means[point] <= value);
      return (100 * totalWeight({ ...digest, weights: upTo })) / totalWeight(digest);
    },
  };
}
