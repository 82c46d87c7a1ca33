import { illegalArgument } from '#errors';
import { historyExpired, type Micros } from '#events';
import { checkUnlocked } from '../indices/history-lock';
import { indexByUuid } from '../names/name-table';
import type { ClusterMetadata } from '../state/cluster-metadata';
import type { IndexMetadata } from '../state/index-metadata';
import { generationsOf, isGeneration } from './generations';

/** Refuses to delete generations but oldest first, or while their parent must stay whole. */
export function checkExpirable(
  metadata: ClusterMetadata,
  indices: readonly IndexMetadata[],
  now: Micros,
): void {
  for (const index of indices.filter(isGeneration)) {
    const parent = indexByUuid(metadata, index.generation.parent)!;
    checkUnlocked(parent, now);
    if (indices.includes(parent)) continue;
    const older = olderGenerationOf(metadata, index, indices);
    if (older) {
      throw illegalArgument(
        `generations of history are deleted oldest first, so [${older.name}] must go before [${index.name}]`,
      );
    }
    const copy = [...metadata.indices.values()].find(({ filling }) => filling?.uuid === parent.uuid);
    if (copy) throw illegalArgument(`[${index.name}] is still being copied to [${copy.name}]; wait for that`);
  }
}

/** The oldest generation that comes before an index, if that is one, and is not among `going`. */
export function olderGenerationOf(
  metadata: ClusterMetadata,
  { generation }: IndexMetadata,
  going: readonly IndexMetadata[] = [],
): IndexMetadata | undefined {
  if (!generation) return undefined;
  return generationsOf(metadata, generation.parent).find(
    (other) => other.generation.number < generation.number && !going.includes(other),
  );
}

/** Refuses a copy of an index as of a time that it no longer has whole. */
export function checkNotExpired(horizon: Micros, asOf: Micros | undefined): void {
  if (asOf !== undefined && asOf < horizon) throw historyExpired(horizon);
}
