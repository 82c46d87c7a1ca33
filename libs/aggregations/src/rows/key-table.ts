import { compareKeys, type Key } from './key';
import { gather, pick, type Slice } from './selection';

export interface KeyedSlice {
  readonly slice: Slice;
  /** The id of each entry's key. */
  readonly ids: Int32Array;
}

/** The keys that the rows of a selection have, numbered in ascending order, so that work is done on the ids. */
export interface KeyTable {
  /** For each id, how many entries have it. Some may have none. */
  readonly counts: Int32Array;
  /** An entry of the selection stands here once for each distinct key that its row has. */
  entries(): KeyedSlice[];
  readonly keys: (ids: ArrayLike<number>) => Promise<Key[]>;
}

/** The ids that some entry has, ascending. */
export function usedIds({ counts }: Pick<KeyTable, 'counts'>): number[] {
  const ids: number[] = [];
  for (let id = 0; id < counts.length; id++) if (counts[id] > 0) ids.push(id);
  return ids;
}

/** The first id whose key is not below this one, or the number of ids. */
export async function ceilingId(table: KeyTable, key: Key): Promise<number> {
  let low = 0;
  let high = table.counts.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    const [found] = await table.keys([middle]);
    if (compareKeys(found, key) < 0) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Entries with their ids, of which the negative are to be left out. `origins` are those of an `Expansion`. */
type NumberedSlice = KeyedSlice & { readonly origins?: Int32Array };

export function tableOf(sorted: ArrayLike<Key>, numbered: readonly NumberedSlice[]): KeyTable {
  return { ...countKeys(sorted.length, numbered), keys: async (ids) => Array.from(ids, (id) => sorted[id]) };
}

export function countKeys(keyCount: number, numbered: readonly NumberedSlice[]): Omit<KeyTable, 'keys'> {
  const counts = new Int32Array(keyCount);
  const entries = numbered.map(({ slice, ids, origins }) => {
    if (origins) dropRepeats(ids, origins);
    return countIds(ids, counts) ? { slice, ids } : withoutNegative(slice, ids);
  });
  return { counts, entries: () => entries };
}

/** A document counts once in a bucket, however many of its values fall there. */
function dropRepeats(ids: Int32Array, origins: Int32Array): void {
  for (let i = ids.length - 1; i > 0; i--) {
    if (ids[i] === ids[i - 1] && origins[i] === origins[i - 1]) ids[i] = -1;
  }
}

/** Tells whether every id was counted. */
function countIds(ids: Int32Array, counts: Int32Array): boolean {
  let isWhole = true;
  for (let i = 0; i < ids.length; i++) {
    if (ids[i] >= 0) counts[ids[i]]++;
    else isWhole = false;
  }
  return isWhole;
}

export function withoutNegative(slice: Slice, ids: Int32Array): KeyedSlice {
  const kept = new Int32Array(ids.length);
  let count = 0;
  for (let i = 0; i < ids.length; i++) {
    kept[count] = i;
    count += ~ids[i] >>> 31;
  }
  const positions = kept.subarray(0, count);
  return { slice: pick(slice, positions), ids: gather(ids, positions) };
}

/** The same table without the entries whose key is not marked with 1. */
export function restrict(table: KeyTable, accepted: Uint8Array): KeyTable {
  let entries: KeyedSlice[] | undefined;
  const keepAccepted = ({ slice, ids }: KeyedSlice): KeyedSlice => {
    const marked = ids.map((id) => (accepted[id] ? id : -1));
    return withoutNegative(slice, marked);
  };
  return {
    counts: table.counts.map((count, id) => count * accepted[id]),
    entries: () => (entries ??= table.entries().map(keepAccepted)),
    keys: table.keys,
  };
}
