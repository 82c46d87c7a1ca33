import type { NumberValues } from '../rows/number-keys';
import { countEntries } from '../rows/selection';

/**
 * A sum as its rounded value and what rounding lost. With twice the digits of a double, the order of the additions,
 * and so the division of rows into segments and shards, does not show in the result.
 */
export type Sum = readonly [value: number, lost: number];

/** One `Sum` for each owner. */
export class Sums {
  private readonly cells: Float64Array;

  constructor(ownerCount: number) {
    this.cells = new Float64Array(2 * ownerCount);
  }

  static of(parts: readonly NumberValues[], ownerCount: number): Sums {
    const sums = new Sums(ownerCount);
    for (const part of parts) sums.addAll(part);
    return sums;
  }

  static ofSquares(parts: readonly NumberValues[], ownerCount: number): Sums {
    const sums = new Sums(ownerCount);
    for (const { slice, at, values } of parts) {
      const { owners } = slice;
      for (let i = 0; i < at.length; i++) sums.add(owners ? owners[i] : 0, values[at[i]] * values[at[i]]);
    }
    return sums;
  }

  /** Knuth's error-free addition. */
  add(owner: number, value: number): void {
    const { cells } = this;
    const before = cells[2 * owner];
    const sum = before + value;
    const taken = sum - before;
    cells[2 * owner] = sum;
    cells[2 * owner + 1] += before - (sum - taken) + (value - taken);
  }

  get(owner: number): Sum {
    const value = this.cells[2 * owner];
    return [value, Number.isFinite(value) ? this.cells[2 * owner + 1] : 0];
  }

  private addAll({ slice: { owners }, at, values }: NumberValues): void {
    for (let i = 0; i < at.length; i++) this.add(owners ? owners[i] : 0, values[at[i]]);
  }
}

export function total(sums: readonly Sum[]): number {
  if (sums.length === 1) return sums[0][0] + sums[0][1];
  const merged = new Sums(1);
  for (const term of sums.flat()) merged.add(0, term);
  return total([merged.get(0)]);
}

export function countValues(parts: readonly NumberValues[], ownerCount: number): Float64Array {
  const slices = parts.map(({ slice }) => slice);
  return countEntries(slices, ownerCount);
}

/** An owner without values has a least of `Infinity` and a greatest of `-Infinity`. */
export function extremesOf(
  parts: readonly NumberValues[],
  ownerCount: number,
): { mins: Float64Array; maxes: Float64Array } {
  const mins = new Float64Array(ownerCount).fill(Infinity);
  const maxes = new Float64Array(ownerCount).fill(-Infinity);
  for (const { slice, at, values } of parts) {
    const { owners } = slice;
    for (let i = 0; i < at.length; i++) {
      const owner = owners ? owners[i] : 0;
      const value = values[at[i]];
      if (value < mins[owner]) mins[owner] = value;
      if (value > maxes[owner]) maxes[owner] = value;
    }
  }
  return { mins, maxes };
}

/** Each owner's values, ascending. */
export function sortedValues(parts: readonly NumberValues[], ownerCount: number): Float64Array[] {
  const counts = countValues(parts, ownerCount);
  const ends = new Int32Array(ownerCount + 1);
  for (let owner = 0; owner < ownerCount; owner++) ends[owner + 1] = ends[owner] + counts[owner];
  const grouped = new Float64Array(ends[ownerCount]);
  for (const { slice, at, values } of parts) {
    const { owners } = slice;
    for (let i = 0; i < at.length; i++) grouped[ends[owners ? owners[i] : 0]++] = values[at[i]];
  }
  return Array.from(counts, (count, owner) => grouped.subarray(ends[owner] - count, ends[owner]).sort());
}

export function least(values: Iterable<number>): number {
  let min = Infinity;
  for (const value of values) min = Math.min(min, value);
  return min;
}

export function greatest(values: Iterable<number>): number {
  let max = -Infinity;
  for (const value of values) max = Math.max(max, value);
  return max;
}
