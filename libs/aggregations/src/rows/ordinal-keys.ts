import type { OrdinalColumn, TermDictionary } from '#segments';
import { expand, NO_VALUE } from './expansion';
import type { Key } from './key';
import { type KeyedSlice, type KeyTable, usedIds } from './key-table';
import {
  type KeyList,
  keysOfIds,
  knownMerge,
  type MergedTerms,
  mergeTerms,
  mergeWhole,
} from './merged-terms';
import type { Slice } from './selection';

/** A field's terms in one segment. */
export interface TermColumn extends OrdinalColumn {
  readonly dictionary: TermDictionary;
}

export interface TermValues {
  readonly slice: Slice;
  readonly column?: TermColumn;
}

/** Fewer terms than this are merged afresh for each search, since that is quick and takes no room in the cache. */
const MIN_CACHED_TERMS = 512;
/** Once the rows use this share of their dictionaries, merging the rest too is worth it for later searches. */
const MIN_CACHED_SHARE = 0.125;

/** Numbers the terms of several segments. Rows without a term get the key `missing`, unless that is undefined. */
export async function ordinalKeys(parts: readonly TermValues[], missing: Key | undefined): Promise<KeyTable> {
  const lists: KeyList[] = [];
  const localCounts: Int32Array[] = [];
  const homes = parts.map(({ slice, column }) => {
    if (!column) return -1;
    localCounts.push(countOrdinals(slice.rows, column));
    return lists.push(column.dictionary) - 1;
  });
  if (missing !== undefined) {
    lists.push({ size: 1, key: missing });
    localCounts.push(Int32Array.of(parts.reduce((sum, part) => sum + countEmpty(part), 0)));
  }

  const merged = knownMerge(lists) ?? (await merge(lists, localCounts));
  const counts = new Int32Array(merged.homes.length);
  localCounts.forEach((local, home) => addCounts(local, merged.idsOf[home], counts));
  const missingId = missing === undefined ? undefined : merged.idsOf[lists.length - 1][0];
  let entries: KeyedSlice[] | undefined;
  return {
    counts,
    entries: () => (entries ??= parts.map((part, i) => assignIds(part, merged.idsOf[homes[i]], missingId))),
    keys: (ids) => keysOfIds(lists, merged, ids),
  };
}

function merge(lists: KeyList[], localCounts: Int32Array[]): Promise<MergedTerms> {
  const used = localCounts.map((counts) => usedIds({ counts }));
  const usedCount = used.reduce((sum, ordinals) => sum + ordinals.length, 0);
  const termCount = lists.reduce((sum, list) => sum + list.size, 0);
  const isWhole = usedCount >= MIN_CACHED_TERMS && usedCount >= termCount * MIN_CACHED_SHARE;
  return isWhole ? mergeWhole(lists) : mergeTerms(lists, used);
}

function countOrdinals(rows: Int32Array, { starts, values, dictionary }: TermColumn): Int32Array {
  const counts = new Int32Array(dictionary.size);
  if (!starts) return countSingles(rows, values, counts);
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    const start = starts[row] | 0;
    const end = starts[row + 1] | 0;
    if (end - start === 1) counts[values[start]]++;
    else for (let at = start; at < end; at++) counts[values[at]]++;
  }
  return counts;
}

/** Four ordinals are read before any is counted, since many processors hold a read back behind such a write. */
function countSingles(rows: Int32Array, ordinals: Int32Array, counts: Int32Array): Int32Array {
  const { length } = rows;
  let i = 0;
  for (; i + 4 <= length; i += 4) {
    const a = ordinals[rows[i]];
    const b = ordinals[rows[i + 1]];
    const c = ordinals[rows[i + 2]];
    const d = ordinals[rows[i + 3]];
    counts[a]++;
    counts[b]++;
    counts[c]++;
    counts[d]++;
  }
  for (; i < length; i++) counts[ordinals[rows[i]]]++;
  return counts;
}

function countEmpty({ slice: { rows }, column }: TermValues): number {
  if (!column) return rows.length;
  const { starts } = column;
  if (!starts) return 0;
  let count = 0;
  for (let i = 0; i < rows.length; i++) if (starts[rows[i]] === starts[rows[i] + 1]) count++;
  return count;
}

function addCounts(local: Int32Array, ids: Int32Array, counts: Int32Array): void {
  for (let ordinal = 0; ordinal < local.length; ordinal++) {
    if (local[ordinal] > 0) counts[ids[ordinal]] += local[ordinal];
  }
}

function assignIds(
  { slice: rows, column }: TermValues,
  idOf: Int32Array,
  missingId: number | undefined,
): KeyedSlice {
  const { slice, at } = expand(rows, column, missingId !== undefined);
  const ids = new Int32Array(at.length);
  if (missingId !== undefined) ids.fill(missingId);
  if (!column) return { slice, ids };
  const { values } = column;
  for (let i = 0; i < at.length; i++) if (at[i] !== NO_VALUE) ids[i] = idOf[values[at[i]]];
  return { slice, ids };
}
