import { LRUCache } from 'lru-cache';
import { sequence } from '#query';
import type { TermDictionary } from '#segments';
import { compareKeys, type Key } from './key';

/** Ascending keys that can be read by ordinal: a segment's dictionary, or the one key that stands in for no value. */
export type KeyList = TermDictionary | { readonly size: 1; readonly key: Key };

/** The keys of several lists under one ascending numbering. It holds no key, only where to find each. */
export interface MergedTerms {
  /** For each list, the id of each ordinal that was merged. */
  readonly idsOf: readonly Int32Array[];
  /** For each id, a list that has its key, and the ordinal there. */
  readonly homes: Int32Array;
  readonly ordinals: Int32Array;
}

/** Terms read from a dictionary at once. */
const TERMS_PER_READ = 2048;
/** Ordinals further apart than this are read apart, since the terms between would cost more than another read. */
const MAX_READ_GAP = 16;
/** Bytes of whole merges kept for later searches, at up to 12 bytes for each term. */
const MERGE_CACHE_BYTES = 32 * 1024 * 1024;

const wholeMerges = new LRUCache<string, MergedTerms>({
  maxSize: MERGE_CACHE_BYTES,
  sizeCalculation: ({ idsOf, homes }) =>
    idsOf.reduce((sum, ids) => sum + ids.byteLength, 1 + 2 * homes.byteLength),
});
const serialNumbers = new WeakMap<TermDictionary, number>();
let lastSerialNumber = 0;

/** Merges the keys at the `wanted` ordinals of each list, which ascend. */
export async function mergeTerms(
  lists: readonly KeyList[],
  wanted: readonly ArrayLike<number>[],
): Promise<MergedTerms> {
  const keysOf = await Promise.all(lists.map((list, home) => readKeys(list, wanted[home])));
  // The keys come in ascending runs, which the sort merges in close to linear time.
  const sorted = [...new Set(keysOf.flat())].sort(compareKeys);
  const homes = new Int32Array(sorted.length);
  const ordinals = new Int32Array(sorted.length);
  const idsOf = keysOf.map((keys, home) => {
    const ids = new Int32Array(lists[home].size);
    for (let i = 0, id = 0; i < keys.length; i++) {
      while (sorted[id] !== keys[i]) id++;
      ids[wanted[home][i]] = id;
      homes[id] = home;
      ordinals[id] = wanted[home][i];
    }
    return ids;
  });
  return { idsOf, homes, ordinals };
}

/** The merge of all the lists' keys, if it was made before. */
export function knownMerge(lists: readonly KeyList[]): MergedTerms | undefined {
  return wholeMerges.get(nameOf(lists));
}

/** Merges all the lists' keys, and keeps the result for as long as there is room. */
export async function mergeWhole(lists: readonly KeyList[]): Promise<MergedTerms> {
  const all = lists.map((list) => sequence(list.size));
  const merged =
    lists.length === 1
      ? { idsOf: all, homes: new Int32Array(all[0].length), ordinals: all[0] }
      : await mergeTerms(lists, all);
  wholeMerges.set(nameOf(lists), merged);
  return merged;
}

function nameOf(lists: readonly KeyList[]): string {
  return JSON.stringify(lists.map((list) => ('key' in list ? [list.key] : serialNumberOf(list))));
}

/** Names a dictionary in a cache, without keeping it alive. */
export function serialNumberOf(dictionary: TermDictionary): number {
  const serialNumber = serialNumbers.get(dictionary) ?? ++lastSerialNumber;
  serialNumbers.set(dictionary, serialNumber);
  return serialNumber;
}

/** The keys of some ids of a merge, which may come in any order and repeat. */
export async function keysOfIds(
  lists: readonly KeyList[],
  merged: MergedTerms,
  ids: ArrayLike<number>,
): Promise<Key[]> {
  const idsByHome = lists.map((): number[] => []);
  for (const id of new Set(Int32Array.from(ids).sort())) idsByHome[merged.homes[id]].push(id);
  const keyOf = new Map<number, Key>();
  for (const [home, homeIds] of idsByHome.entries()) {
    const ordinals = homeIds.map((id) => merged.ordinals[id]);
    (await readKeys(lists[home], ordinals)).forEach((key, i) => keyOf.set(homeIds[i], key));
  }
  return Array.from(ids, (id) => keyOf.get(id) ?? null);
}

async function readKeys(list: KeyList, ordinals: ArrayLike<number>): Promise<Key[]> {
  if ('key' in list) return Array.from(ordinals, () => list.key);
  const keys: Key[] = [];
  while (keys.length < ordinals.length) {
    const first = ordinals[keys.length];
    let end = keys.length + 1;
    while (end < ordinals.length && ordinals[end] - ordinals[end - 1] <= MAX_READ_GAP) {
      if (ordinals[end] - first >= TERMS_PER_READ) break;
      end++;
    }
    const terms = await list.terms(first, ordinals[end - 1] + 1);
    while (keys.length < end) keys.push(terms[ordinals[keys.length] - first]);
  }
  return keys;
}
