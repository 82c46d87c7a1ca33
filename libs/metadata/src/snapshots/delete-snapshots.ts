import type { Change } from '../events/metadata-event';
import type { ClusterMetadata } from '../state/cluster-metadata';
import type { SnapshotReference } from '../state/repository';
import { repositoryOf } from './lookup';
import { checkSnapshotDeletable } from './pins';

/** This also aborts those that are running. */
export function startSnapshotDeletion(
  metadata: ClusterMetadata,
  { snapshots }: { snapshots: SnapshotReference[] },
): Change | undefined {
  for (const snapshot of snapshots) {
    repositoryOf(metadata, snapshot.repository);
    checkSnapshotDeletable(metadata, snapshot);
  }
  return snapshots.length > 0 ? { type: 'snapshot_deletion_started', snapshots } : undefined;
}

export function endSnapshotDeletion(
  metadata: ClusterMetadata,
  command: { snapshots: SnapshotReference[]; failure?: string },
): Change | undefined {
  const { failure } = command;
  const snapshots = command.snapshots.filter(({ uuid }) => metadata.snapshots.deleting.has(uuid));
  if (snapshots.length === 0) return undefined;
  return failure === undefined
    ? { type: 'snapshot_deleted', snapshots }
    : { type: 'snapshot_deletion_failed', snapshots, failure };
}
