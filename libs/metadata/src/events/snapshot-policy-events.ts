import type { ErrorDescription } from '#errors';
import type { Micros } from '#events';
import type { ClusterMetadata } from '../state/cluster-metadata';
import { withEntries, withoutKeys } from '../state/map-changes';
import type { RunningSnapshot } from '../state/repository';
import {
  NO_SNAPSHOTS,
  type PolicyRecord,
  type PolicyRun,
  type SnapshotLifecycle,
  type StoredSnapshotPolicy,
} from '../state/snapshot-policy';

/** A snapshot of a policy that could not even start. */
export interface PolicyFailure {
  policy: PolicyRun;
  snapshot: string;
  error: ErrorDescription;
}

export interface RetentionOutcome {
  /** How many snapshots of each policy were deleted, and how many could not be. */
  policies: { id: string; deleted: number; failed: number }[];
  /** The repositories that could not be listed. */
  unreachable: string[];
  deletion_ms: number;
}

export function snapshotPolicyStored(
  metadata: ClusterMetadata,
  { stored }: { stored: StoredSnapshotPolicy },
): ClusterMetadata {
  return { ...metadata, snapshotPolicies: withEntries(metadata.snapshotPolicies, [[stored.id, stored]]) };
}

export function snapshotPolicyDeleted(metadata: ClusterMetadata, { id }: { id: string }): ClusterMetadata {
  const records = withoutKeys(metadata.snapshotLifecycle.records, [id]);
  return {
    ...withLifecycle(metadata, { records }),
    snapshotPolicies: withoutKeys(metadata.snapshotPolicies, [id]),
  };
}

export function snapshotModeChanged(
  metadata: ClusterMetadata,
  { stopped }: { stopped: boolean },
  time: Micros,
): ClusterMetadata {
  return withSchedulesResumed(withLifecycle(metadata, { stopped }), time);
}

export function snapshotPolicyFailed(
  metadata: ClusterMetadata,
  { policy, snapshot, error }: PolicyFailure,
  at: Micros,
): ClusterMetadata {
  return withRecord(withRunStarted(metadata, policy, at), policy.id, ({ failed }) => ({
    failed: failed + 1,
    lastFailure: { snapshot, at, error },
  }));
}

export function snapshotRetentionRan(
  metadata: ClusterMetadata,
  { policies, unreachable, deletion_ms }: RetentionOutcome,
  ranAt: Micros,
): ClusterMetadata {
  const { runs, failed, deletionMs } = metadata.snapshotLifecycle.retention;
  const retention = {
    ranAt,
    runs: runs + 1,
    failed: failed + (unreachable.length > 0 ? 1 : 0),
    deletionMs: deletionMs + deletion_ms,
  };
  let next = withLifecycle(metadata, { retention });
  for (const outcome of policies) {
    next = withRecord(next, outcome.id, ({ deleted, deletionFailures }) => ({
      deleted: deleted + outcome.deleted,
      deletionFailures: deletionFailures + outcome.failed,
    }));
  }
  return next;
}

/** The event that starts a snapshot also moves its schedule on, so no crash can fall between the two. */
export function withRunStarted(
  metadata: ClusterMetadata,
  run: PolicyRun | undefined,
  at: Micros,
): ClusterMetadata {
  return run?.scheduled ? withRecord(metadata, run.id, () => ({ firedAt: at })) : metadata;
}

/** As in Elasticsearch, a partial snapshot counts as a failure. */
export function withRunEnded(
  metadata: ClusterMetadata,
  running: RunningSnapshot | undefined,
  { state, failure }: { state: string; failure?: string },
  at: Micros,
): ClusterMetadata {
  if (!running?.policy) return metadata;
  const { snapshot, uuid, started_at: startedAt } = running;
  if (state !== 'SUCCESS') {
    const error = { type: 'snapshot_exception', reason: failure ?? `the snapshot ended as ${state}` };
    return snapshotPolicyFailed(
      metadata,
      { policy: { ...running.policy, scheduled: false }, snapshot, error },
      at,
    );
  }
  const indices = running.indices.map((index) => index.uuid);
  return withRecord(metadata, running.policy.id, ({ taken }) => ({
    taken: taken + 1,
    lastSuccess: { snapshot, uuid, startedAt, endedAt: at, indices },
  }));
}

export function withSchedulesResumed(metadata: ClusterMetadata, resumedAt: Micros): ClusterMetadata {
  return withLifecycle(metadata, { resumedAt });
}

/** A policy that has been deleted meanwhile keeps no record. */
function withRecord(
  metadata: ClusterMetadata,
  id: string,
  changesOf: (record: PolicyRecord) => Partial<PolicyRecord>,
): ClusterMetadata {
  if (!metadata.snapshotPolicies.has(id)) return metadata;
  const { records } = metadata.snapshotLifecycle;
  const record = records.get(id) ?? NO_SNAPSHOTS;
  return withLifecycle(metadata, {
    records: withEntries(records, [[id, { ...record, ...changesOf(record) }]]),
  });
}

function withLifecycle(metadata: ClusterMetadata, changes: Partial<SnapshotLifecycle>): ClusterMetadata {
  return { ...metadata, snapshotLifecycle: { ...metadata.snapshotLifecycle, ...changes } };
}
