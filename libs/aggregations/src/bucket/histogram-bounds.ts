import { illegalArgument } from '#errors';
import { sequence } from '#query';
import { type KeyTable, restrict } from '../rows/key-table';
import type { OpenBounds } from './histogram-series';

export function checkBounds(extended: OpenBounds, hard: OpenBounds): void {
  for (const [name, { min = -Infinity, max = Infinity }] of Object.entries({ extended, hard })) {
    if (min > max) throw illegalArgument(`[${name}_bounds] needs [min] to be at most [max]`);
  }
  if (
    (extended.min ?? Infinity) < (hard.min ?? -Infinity) ||
    (extended.max ?? -Infinity) > (hard.max ?? Infinity)
  ) {
    throw illegalArgument('[extended_bounds] must lie within [hard_bounds]');
  }
}

/** Leaves out the buckets whose keys fail a test. */
export async function keepKeys(table: KeyTable, test: (key: number) => boolean): Promise<KeyTable> {
  const keys = await table.keys(sequence(table.counts.length));
  const accepted = Uint8Array.from(keys, (key) => Number(test(Number(key))));
  return accepted.includes(0) ? restrict(table, accepted) : table;
}
