import { parseCron, parseSchedule, resolveDateMathName } from '#dates';
import { type Micros, millisOf } from '#events';
import { CLUSTER_SETTINGS } from '#settings';
import { type Context, uuidFor } from '../commands/context';
import { parseExpandWildcards } from '../names/indices-options';
import type { SnapshotOrder } from '../snapshots/take-snapshot';
import { type ClusterMetadata, clusterSettingsOf } from '../state/cluster-metadata';
import type { RunningSnapshot } from '../state/repository';
import type { PolicyRun, SnapshotPolicy, StoredSnapshotPolicy } from '../state/snapshot-policy';
import { hasRetention } from './retention';

const RETENTION_SCHEDULE = 'slm.retention_schedule';

/** Something that the schedules ask for. */
export interface Appointment {
  /** Epoch milliseconds. It is past if no controller ran then: one run makes up for all that were missed. */
  due: number;
  /** The policy that takes a snapshot. Unset for a run of retention. */
  policy?: string;
}

/** The next appointment of each schedule. A policy has none while it is taking a snapshot, so runs never pile up. */
export function agendaOf(metadata: ClusterMetadata): Appointment[] {
  if (metadata.snapshotLifecycle.stopped) return [];
  const idle = [...metadata.snapshotPolicies.values()].filter(({ id }) => !runningSnapshotOf(metadata, id));
  const agenda: Partial<Appointment>[] = [
    ...idle.map((stored) => ({ policy: stored.id, due: nextRunOf(metadata, stored) })),
    { due: nextRetentionOf(metadata) },
  ];
  return agenda.filter((appointment): appointment is Appointment => appointment.due !== undefined);
}

/** Epoch milliseconds: the first time of a policy's schedule that has not had its run, and is later than `after`. */
export function nextRunOf(
  { snapshotLifecycle: { records, resumedAt } }: ClusterMetadata,
  { id, policy, modified_at: modifiedAt }: StoredSnapshotPolicy,
  after: Micros = 0,
): number | undefined {
  const since = Math.max(after, modifiedAt, resumedAt, records.get(id)?.firedAt ?? 0);
  return parseSchedule(policy.schedule, 'schedule').next(millisOf(since), millisOf(modifiedAt));
}

export function runningSnapshotOf({ snapshots }: ClusterMetadata, id: string): RunningSnapshot | undefined {
  return [...snapshots.running.values()].findLast(({ policy }) => policy?.id === id);
}

/** The snapshot of one run. The suffix of its name comes from the command's identity. */
export function orderOf(
  { name, repository, config = {} }: SnapshotPolicy,
  run: PolicyRun,
  context: Context,
): SnapshotOrder {
  return {
    repository,
    snapshot: `${resolveDateMathName(name, context.now)}-${uuidFor(context, run.id).toLowerCase()}`,
    indices: config.indices,
    ignoreUnavailable: config.ignore_unavailable,
    allowNoIndices: config.allow_no_indices,
    expandWildcards: config.expand_wildcards && parseExpandWildcards(config.expand_wildcards),
    includeGlobalState: config.include_global_state,
    partial: config.partial,
    metadata: { ...config.metadata, policy: run.id },
    policy: run,
  };
}

function nextRetentionOf(metadata: ClusterMetadata): number | undefined {
  const retaining = [...metadata.snapshotPolicies.values()].filter(hasRetention);
  if (retaining.length === 0) return undefined;
  const { resumedAt, retention } = metadata.snapshotLifecycle;
  const firstStored = Math.min(...retaining.map((stored) => stored.modified_at));
  const since = millisOf(Math.max(resumedAt, retention.ranAt, firstStored));
  const cron = CLUSTER_SETTINGS.text(clusterSettingsOf(metadata), RETENTION_SCHEDULE)!;
  return parseCron(cron, RETENTION_SCHEDULE).next(since, since);
}
