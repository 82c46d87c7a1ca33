import { exactValue } from '#query';
import type { Expansion } from './expansion';
import { compareKeys } from './key';
import { countKeys, type KeyTable, tableOf } from './key-table';
import { NumberSet } from './number-set';

/** The numbers of a slice: that of entry `i` is `values[at[i]]`. */
export interface NumberValues extends Expansion {
  readonly values: Float64Array;
  /** As in a `NumberColumn`. */
  readonly residuals?: Int16Array;
}

/** Stands for the key `null` among numbers. It sorts first, and no field holds it. */
export const NULL_NUMBER = -Infinity;

/** Numbers the distinct values, or the distinct results of `round`, which gives `NaN` for a value to leave out. */
export function numberKeys(parts: readonly NumberValues[], round?: (value: number) => number): KeyTable {
  if (!round && parts.some((part) => part.residuals)) return longKeys(parts);
  const distinct = new NumberSet();
  const numbered = parts.map(({ slice, at, values, origins }) => {
    const ids = new Int32Array(at.length);
    for (let i = 0; i < at.length; i++) {
      const key = round ? round(values[at[i]]) : values[at[i]];
      ids[i] = Number.isNaN(key) ? -1 : distinct.add(key);
    }
    return { slice, ids, origins };
  });
  const { sorted, ranks } = distinct.sort();
  for (const { ids } of numbered) {
    for (let i = 0; i < ids.length; i++) if (ids[i] >= 0) ids[i] = ranks[ids[i]];
  }
  return withNullKey(tableOf(sorted, numbered));
}

/** Numbers whole numbers, none outside `min` and `max`, by their distance from `min`, with no hashing or sorting. */
export function offsetKeys(parts: readonly NumberValues[], min: number, max: number): KeyTable {
  const numbered = parts.map(({ slice, at, values, origins }) => {
    const ids = new Int32Array(at.length);
    for (let i = 0; i < at.length; i++) ids[i] = values[at[i]] - min;
    return { slice, ids, origins };
  });
  return { ...countKeys(max - min + 1, numbered), keys: async (ids) => Array.from(ids, (id) => min + id) };
}

export function valueCountOf(parts: readonly NumberValues[]): number {
  return parts.reduce((sum, { at }) => sum + at.length, 0);
}

/** The slow way, for integers that a double cannot hold. */
function longKeys(parts: readonly NumberValues[]): KeyTable {
  const longs = parts.map(({ at, values, residuals }) =>
    Array.from(at, (index) => exactValue(values[index], residuals?.[index])),
  );
  const sorted = [...new Set(longs.flat())].sort(compareKeys);
  const idOf = new Map(sorted.map((key, id) => [key, id]));
  const numbered = parts.map(({ slice, origins }, part) => {
    return { slice, origins, ids: Int32Array.from(longs[part], (key) => idOf.get(key) ?? -1) };
  });
  return withNullKey(tableOf(sorted, numbered));
}

function withNullKey(table: KeyTable): KeyTable {
  return {
    ...table,
    keys: async (ids) => (await table.keys(ids)).map((key) => (key === NULL_NUMBER ? null : key)),
  };
}

/** Cells of the lookup table for each interval. More of them leave fewer values in a cell that an edge crosses. */
const CELLS_PER_INTERVAL = 16;

/**
 * Numbers the intervals between ascending `edges`, of which the first is at or below every value and the last is
 * above. An interval's key is its lower edge.
 */
export function intervalKeys(parts: readonly NumberValues[], edges: Float64Array): KeyTable {
  const cellCount = edges.length * CELLS_PER_INTERVAL;
  const scale = (cellCount - 1) / (edges[edges.length - 1] - edges[0]);
  const firstIntervals = new Int32Array(cellCount).fill(edges.length - 2);
  for (let interval = edges.length - 2, end = cellCount; interval >= 0; interval--) {
    const start = interval === 0 ? 0 : Math.floor((edges[interval] - edges[0]) * scale) + 1;
    firstIntervals.fill(interval, start, end);
    end = start;
  }
  const numbered = parts.map((part) => ({ ...part, ids: findIntervals(part, edges, firstIntervals, scale) }));
  return tableOf(edges.subarray(0, -1), numbered);
}

function findIntervals(
  { at, values }: NumberValues,
  edges: Float64Array,
  firstIntervals: Int32Array,
  scale: number,
): Int32Array {
  const origin = edges[0];
  const ids = new Int32Array(at.length);
  for (let i = 0; i < at.length; i++) {
    const value = values[at[i]];
    let interval = firstIntervals[((value - origin) * scale) | 0];
    while (value >= edges[interval + 1]) interval++;
    ids[i] = interval;
  }
  return ids;
}
