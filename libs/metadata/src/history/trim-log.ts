import { illegalArgument } from '#errors';
import { referenceTo } from '../events/index-events';
import type { Change } from '../events/metadata-event';
import { indexNotFound } from '../names/name-errors';
import { checkSnapshotPinnable } from '../snapshots/pins';
import type { ClusterMetadata } from '../state/cluster-metadata';
import type { Trim } from '../state/history';
import { horizonOf } from './generations';
import { ageingIndexOf } from './roll-over-history';

/** The sender has read the snapshot to its end, and found all of the index with this uuid in it. */
export function trimLog(
  metadata: ClusterMetadata,
  { name, uuid, trim }: { name: string; uuid: string; trim: Trim },
): Change<'log_trimmed'> | undefined {
  const index = ageingIndexOf(metadata, name);
  if (index.uuid !== uuid) throw indexNotFound(name);
  const before = index.trim;
  if (before?.uuid === trim.uuid) return undefined;
  if (before?.positions.some((position, shard) => position > trim.positions[shard])) {
    throw illegalArgument(
      `the log of [${index.name}] is already trimmed to [${before.snapshot}], which is later than [${trim.snapshot}]`,
    );
  }
  const needed = trim.pointers.filter(({ until }) => until > horizonOf(index));
  for (const snapshot of [trim, ...needed]) checkSnapshotPinnable(metadata, snapshot);
  return { type: 'log_trimmed', ...referenceTo(index), trim };
}
