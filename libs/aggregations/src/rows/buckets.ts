import { seekRow, sequence } from '#query';
import { countDocuments, hasDocCounts } from './document-counts';
import { countKeys, type KeyedSlice, type KeyTable, withoutNegative } from './key-table';
import { numberKeys } from './number-keys';
import type { Selection, Slice } from './selection';

/** Up to this many pairs of an owner and a key are counted in one array, at 4 bytes each. More are hashed. */
const MAX_DENSE_CELLS = 2 ** 20;

/** The pairs of an owner and a key, each known by the code `owner * keyCount + key id`. */
interface Cells extends Pick<KeyTable, 'counts' | 'entries'> {
  /** Each cell's code, ascending. Absent if a cell's number is its code. */
  codes?: number[];
}

/** A selection divided by key: one bucket for each owner and key that have a row, in the order of both. */
export class Buckets {
  /** The buckets of an owner are from `starts[owner]` up to `starts[owner + 1]`. */
  readonly starts: Int32Array;
  readonly keyIds: number[] = [];
  docCounts: number[] = [];
  private readonly cellOf: number[] = [];

  private constructor(
    private readonly selection: Selection,
    private readonly cells: Cells,
  ) {
    this.starts = new Int32Array(selection.ownerCount + 1);
  }

  /** `withEmpty` gives every owner a bucket for every key, so check first that there is room for them. */
  static async of(selection: Selection, table: KeyTable, withEmpty = false): Promise<Buckets> {
    const buckets = new Buckets(selection, await cellsOf(table, selection.ownerCount, withEmpty));
    buckets.list(table.counts.length, withEmpty);
    if (hasDocCounts(selection)) buckets.docCounts = await countDocuments(buckets.selectAll());
    return buckets;
  }

  get count(): number {
    return this.keyIds.length;
  }

  ownerOf(bucket: number): number {
    return seekRow(this.starts, bucket + 1) - 1;
  }

  /** The rows of some buckets, each owned by its bucket's place in the list. A -1 owns none. */
  select(kept: ArrayLike<number>): Selection {
    const places = new Int32Array(this.cells.counts.length).fill(-1);
    for (let place = 0; place < kept.length; place++) {
      if (kept[place] >= 0) places[this.cellOf[kept[place]]] = place;
    }
    const isUnchanged = places.every((place, cell) => place === cell);
    const slices = this.cells
      .entries()
      .map((entries) =>
        isUnchanged ? { ...entries.slice, owners: entries.ids } : reassign(entries, places),
      );
    return { ...this.selection, ownerCount: kept.length, slices };
  }

  selectAll(): Selection {
    return this.select(sequence(this.count));
  }

  private list(keyCount: number, withEmpty: boolean): void {
    const { counts, codes } = this.cells;
    let cell = 0;
    for (let owner = 0; owner < this.selection.ownerCount; owner++) {
      for (; cell < counts.length; cell++) {
        const keyId = (codes ? codes[cell] : cell) - owner * keyCount;
        if (keyId >= keyCount) break;
        if (counts[cell] === 0 && !withEmpty) continue;
        this.keyIds.push(keyId);
        this.cellOf.push(cell);
        this.docCounts.push(counts[cell]);
      }
      this.starts[owner + 1] = this.count;
    }
  }
}

async function cellsOf(table: KeyTable, ownerCount: number, isDense: boolean): Promise<Cells> {
  if (ownerCount === 1) return table;
  const keyCount = table.counts.length;
  if (isDense || ownerCount * keyCount <= MAX_DENSE_CELLS) {
    const numbered = table.entries().map((entries) => {
      return { slice: entries.slice, ids: encode(entries, keyCount, new Int32Array(entries.ids.length)) };
    });
    return countKeys(ownerCount * keyCount, numbered);
  }
  const parts = table.entries().map((entries) => {
    const { length } = entries.ids;
    return {
      slice: entries.slice,
      at: sequence(length),
      values: encode(entries, keyCount, new Float64Array(length)),
    };
  });
  const hashed = numberKeys(parts);
  return { ...hashed, codes: (await hashed.keys(sequence(hashed.counts.length))) as number[] };
}

function encode<Codes extends Int32Array | Float64Array>(
  { slice, ids }: KeyedSlice,
  keyCount: number,
  codes: Codes,
): Codes {
  const { owners } = slice;
  if (!owners) codes.set(ids);
  else for (let i = 0; i < ids.length; i++) codes[i] = owners[i] * keyCount + ids[i];
  return codes;
}

function reassign({ slice, ids }: KeyedSlice, places: Int32Array): Slice {
  const owners = new Int32Array(ids.length);
  let signs = 0;
  for (let i = 0; i < ids.length; i++) {
    const place = places[ids[i]];
    owners[i] = place;
    signs |= place;
  }
  if (signs >= 0) return { ...slice, owners };
  const kept = withoutNegative({ ...slice, owners: undefined }, owners);
  return { ...kept.slice, owners: kept.ids };
}
