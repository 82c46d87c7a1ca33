import { firstValueFrom, of, skipWhile, timeout } from 'rxjs';
import {
  activeNodesOf,
  type ClusterMetadata,
  indexByUuid,
  type IndexMetadata,
  type MetadataView,
  replicaCountOf,
} from '#metadata';
import { timerDelayOf } from '#notation';
import { INDEX_SETTINGS } from '#settings';

/** What `wait_for_active_shards` says. */
export type CopyCount = number | 'all';

export function defaultCopyCountOf({ definition }: IndexMetadata): CopyCount {
  const count = INDEX_SETTINGS.text(definition.settings, 'index.write.wait_for_active_shards');
  return count === 'all' ? count : Number(count);
}

/**
 * Waits until some shards of an index each have so many active copies, and says whether they do. It does not wait for
 * more copies than the index is meant to have or the cluster has nodes for.
 */
export async function awaitActiveCopies(
  view: MetadataView,
  { index, shards, count }: { index: IndexMetadata; shards: readonly number[]; count: CopyCount },
  timeoutMs: number,
): Promise<boolean> {
  const verdictOn = (metadata: ClusterMetadata): boolean | undefined => {
    const current = indexByUuid(metadata, index.uuid);
    if (!current) return false;
    const intended = 1 + replicaCountOf(metadata, current);
    const required = count === 'all' ? intended : count;
    if (shards.every((shard) => activeNodesOf(metadata, current, shard).length >= required)) return true;
    return required > Math.min(intended, metadata.nodes.size) ? false : undefined;
  };
  const decided = view.changes.pipe(
    skipWhile((metadata) => verdictOn(metadata) === undefined),
    timeout({ first: timerDelayOf(timeoutMs), with: () => of(view.current) }),
  );
  return verdictOn(await firstValueFrom(decided, { defaultValue: view.current })) ?? false;
}
