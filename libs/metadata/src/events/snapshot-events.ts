import type { Micros } from '#events';
import type { ClusterMetadata } from '../state/cluster-metadata';
import { withEntries, withoutKeys } from '../state/map-changes';
import type {
  RepositoryMetadata,
  RunningSnapshot,
  SnapshotReference,
  SnapshotWork,
} from '../state/repository';
import { withRunEnded, withRunStarted } from './snapshot-policy-events';

/** A snapshot is read moments before it is relied on, and far fewer than this are deleted in that time. */
const GRAVEYARD_SIZE = 2000;

export interface SnapshotEnd extends SnapshotReference {
  state: 'SUCCESS' | 'PARTIAL' | 'FAILED';
  failure?: string;
}

export function repositoryStored(
  metadata: ClusterMetadata,
  { repository }: { repository: RepositoryMetadata },
): ClusterMetadata {
  return { ...metadata, repositories: withEntries(metadata.repositories, [[repository.name, repository]]) };
}

export function repositoriesDeleted(metadata: ClusterMetadata, facts: { names: string[] }): ClusterMetadata {
  return { ...metadata, repositories: withoutKeys(metadata.repositories, facts.names) };
}

export function snapshotStarted(metadata: ClusterMetadata, facts: RunningSnapshot): ClusterMetadata {
  const running = withEntries(metadata.snapshots.running, [[facts.uuid, facts]]);
  return withRunStarted(withWork(metadata, { running }), facts.policy, facts.started_at);
}

export function snapshotEnded(metadata: ClusterMetadata, facts: SnapshotEnd, time: Micros): ClusterMetadata {
  const { running } = metadata.snapshots;
  const ended = withWork(metadata, { running: withoutKeys(running, [facts.uuid]) });
  return withRunEnded(ended, running.get(facts.uuid), facts, time);
}

export function snapshotDeletionStarted(
  metadata: ClusterMetadata,
  facts: { snapshots: SnapshotReference[] },
): ClusterMetadata {
  const entries = facts.snapshots.map((snapshot) => [snapshot.uuid, snapshot] as const);
  return withWork(metadata, { deleting: withEntries(metadata.snapshots.deleting, entries) });
}

/** The snapshots are still in their repository. */
export function snapshotDeletionFailed(
  metadata: ClusterMetadata,
  facts: { snapshots: SnapshotReference[]; failure: string },
): ClusterMetadata {
  const uuids = facts.snapshots.map(({ uuid }) => uuid);
  return withWork(metadata, { deleting: withoutKeys(metadata.snapshots.deleting, uuids) });
}

export function snapshotsDeleted(
  metadata: ClusterMetadata,
  facts: { snapshots: SnapshotReference[] },
): ClusterMetadata {
  const { deleting, graveyard } = metadata.snapshots;
  const uuids = facts.snapshots.map(({ uuid }) => uuid);
  return withWork(metadata, {
    deleting: withoutKeys(deleting, uuids),
    graveyard: [...graveyard, ...uuids].slice(-GRAVEYARD_SIZE),
  });
}

function withWork(metadata: ClusterMetadata, changes: Partial<SnapshotWork>): ClusterMetadata {
  return { ...metadata, snapshots: { ...metadata.snapshots, ...changes } };
}
