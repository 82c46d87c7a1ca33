import { type Checkpoint, seekRow } from '#query';
import { Buckets } from './buckets';
import type { Key } from './key';
import type { KeyTable } from './key-table';
import type { Selection } from './selection';

export type KeyReader = (selection: Selection) => Promise<KeyTable>;

/** One division of the rows. The owners of its buckets are the buckets of the level before. */
export interface Level {
  readonly table: KeyTable;
  readonly buckets: Buckets;
}

/** A selection divided by one key after another. Its buckets are those of the last level, in the order of their keys. */
export class Tuples {
  private constructor(readonly levels: readonly Level[]) {}

  static async of(
    selection: Selection,
    readers: readonly KeyReader[],
    checkpoint: Checkpoint,
  ): Promise<Tuples> {
    const levels: Level[] = [];
    for (const read of readers) {
      const rows = levels.at(-1)?.buckets.selectAll() ?? selection;
      const table = await read(rows);
      levels.push({ table, buckets: await Buckets.of(rows, table) });
      await checkpoint.pause();
    }
    return new Tuples(levels);
  }

  get buckets(): Buckets {
    return this.levels[this.levels.length - 1].buckets;
  }

  /** The first bucket of one of the selection's owners. Its buckets end where those of the next begin. */
  startOf(owner: number): number {
    return this.levels.reduce((parent, { buckets }) => buckets.starts[parent], owner);
  }

  ownedBy(owner: number): number[] {
    const owned: number[] = [];
    const end = this.startOf(owner + 1);
    for (let bucket = this.startOf(owner); bucket < end; bucket++) owned.push(bucket);
    return owned;
  }

  async keysOf(chosen: readonly number[]): Promise<Key[][]> {
    const columns: Key[][] = [];
    for (const { table, buckets } of this.levels.toReversed()) {
      columns.unshift(await table.keys(chosen.map((bucket) => buckets.keyIds[bucket])));
      chosen = chosen.map((bucket) => buckets.ownerOf(bucket));
    }
    return chosen.map((_, i) => columns.map((keys) => keys[i]));
  }

  /** For each bucket, the bucket with the same keys of `owner`, which must have every tuple. */
  twinsIn(owner: number): Int32Array {
    let twins = new Int32Array(this.levels[0].buckets.starts.length).fill(owner);
    for (const { buckets } of this.levels) {
      const { starts } = buckets;
      const keyIds = Int32Array.from(buckets.keyIds);
      const parentTwins = twins;
      twins = keyIds.map((keyId, bucket) => {
        const parent = parentTwins[buckets.ownerOf(bucket)];
        return starts[parent] + seekRow(keyIds.subarray(starts[parent], starts[parent + 1]), keyId);
      });
    }
    return twins;
  }
}
