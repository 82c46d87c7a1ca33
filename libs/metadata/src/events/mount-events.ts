import type { ClusterMetadata } from '../state/cluster-metadata';
import type { SnapshotReference } from '../state/repository';
import { indexCreated, type IndexReference, indexReplaced, type NewIndex } from './index-events';
import { dataStreamsDeleted } from './data-stream-events';
import { snapshotDeletionStarted } from './snapshot-events';

export interface MountedIndex extends NewIndex {
  /** The index whose place it takes, which is gone. */
  replaces?: IndexReference;
}

export function indexMounted(metadata: ClusterMetadata, facts: MountedIndex): ClusterMetadata {
  const mounted = indexCreated(metadata, facts);
  if (!facts.replaces) return mounted;
  const { index, uuid, definition, aliases } = facts;
  return indexReplaced(mounted, {
    old_index: facts.replaces,
    new_index: { index, uuid, version: definition.version },
    aliases,
  });
}

/** A mounted index is deleted, and the deletion of its snapshot starts. So no crash leaves the snapshot behind. */
export function mountDeleted(
  metadata: ClusterMetadata,
  facts: { indices: IndexReference[]; data_streams: string[]; snapshots: SnapshotReference[] },
): ClusterMetadata {
  return snapshotDeletionStarted(dataStreamsDeleted(metadata, facts), facts);
}
