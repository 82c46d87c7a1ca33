import { type Micros, millisOf } from '#events';
import { stringifyJson } from '#json';
import {
  type ClusterMetadata,
  nextRunOf,
  NO_SNAPSHOTS,
  type PolicyRecord,
  runningSnapshotOf,
  type SnapshotCounts,
  type StoredSnapshotPolicy,
} from '#metadata';
import { formatDuration } from '#notation';

/** The last moment that can be written as a date, in epoch milliseconds. A long interval can lead past it. */
const LAST_DATE = 8.64e15;

export function renderPolicy(
  metadata: ClusterMetadata,
  stored: StoredSnapshotPolicy,
  now: Micros,
  human = false,
): object {
  const record = recordOf(metadata, stored.id);
  const { lastSuccess: success, lastFailure: failure } = record;
  const running = runningSnapshotOf(metadata, stored.id);
  const time = (name: string, nameInWords: string, millis: number | undefined): object => ({
    [nameInWords]:
      human && millis !== undefined ? new Date(Math.min(millis, LAST_DATE)).toISOString() : undefined,
    [name]: millis ?? -1,
  });
  return {
    version: stored.version,
    ...time('modified_date_millis', 'modified_date', millisOf(stored.modified_at)),
    policy: stored.policy,
    last_success: success && {
      snapshot_name: success.snapshot,
      ...time('start_time', 'start_time_string', millisOf(success.startedAt)),
      ...time('time', 'time_string', millisOf(success.endedAt)),
    },
    last_failure: failure && {
      snapshot_name: failure.snapshot,
      ...time('time', 'time_string', millisOf(failure.at)),
      details: stringifyJson(failure.error),
    },
    ...time('next_execution_millis', 'next_execution', nextRunOf(metadata, stored, now)),
    in_progress: running && {
      name: running.snapshot,
      uuid: running.uuid,
      state: metadata.snapshots.deleting.has(running.uuid) ? 'ABORTED' : 'STARTED',
      ...time('start_time_millis', 'start_time', millisOf(running.started_at)),
    },
    stats: renderCounts(stored.id, record),
  };
}

export function renderPolicyStats(metadata: ClusterMetadata): object {
  const { records, retention } = metadata.snapshotLifecycle;
  const total = (name: keyof SnapshotCounts): number =>
    [...records.values()].reduce((sum, record) => sum + record[name], 0);
  return {
    retention_runs: retention.runs,
    retention_failed: retention.failed,
    // Retention has no time limit.
    retention_timed_out: 0,
    retention_deletion_time: formatDuration(retention.deletionMs),
    retention_deletion_time_millis: retention.deletionMs,
    total_snapshots_taken: total('taken'),
    total_snapshots_failed: total('failed'),
    total_snapshots_deleted: total('deleted'),
    total_snapshot_deletion_failures: total('deletionFailures'),
    policy_stats: [...records].map(([id, record]) => renderCounts(id, record)),
  };
}

export function operationModeOf({ snapshotLifecycle, snapshots }: ClusterMetadata): string {
  if (!snapshotLifecycle.stopped) return 'RUNNING';
  return [...snapshots.running.values()].some(({ policy }) => policy) ? 'STOPPING' : 'STOPPED';
}

function recordOf({ snapshotLifecycle }: ClusterMetadata, id: string): PolicyRecord {
  return snapshotLifecycle.records.get(id) ?? NO_SNAPSHOTS;
}

function renderCounts(policy: string, counts: SnapshotCounts): object {
  return {
    policy,
    snapshots_taken: counts.taken,
    snapshots_failed: counts.failed,
    snapshots_deleted: counts.deleted,
    snapshot_deletion_failures: counts.deletionFailures,
  };
}
