import { parseSchedule, resolveDateMathName } from '#dates';
import { AnnalError, illegalArgument, invalidRequest } from '#errors';
import { type Micros, millisOf } from '#events';
import { stringifyJson } from '#json';
import { parseDuration } from '#notation';
import { CLUSTER_SETTINGS } from '#settings';
import { checkBlocks } from '../blocks';
import type { Context } from '../commands/context';
import type { Change } from '../events/metadata-event';
import type { PolicyFailure, RetentionOutcome } from '../events/snapshot-policy-events';
import { flawInName } from '../names/valid-names';
import { checkSnapshotMetadata, flawInSnapshotName } from '../snapshots/take-snapshot';
import { type ClusterMetadata, clusterSettingsOf } from '../state/cluster-metadata';
import type { SnapshotPolicy, SnapshotRetention } from '../state/snapshot-policy';
import { orderOf } from './runs';

const MINIMUM_INTERVAL = 'slm.minimum_interval';
/** Gaps between a schedule's times that are measured: enough to go round the hours of a day. */
const GAPS_MEASURED = 24;

export function putSnapshotPolicy(
  metadata: ClusterMetadata,
  { id, policy }: { id: string; policy: SnapshotPolicy },
  context: Context,
): Change | undefined {
  checkBlocks(metadata, [], 'metadata_write');
  const flaw = flawInName(id);
  if (flaw) throw invalidRequest(`invalid policy id [${id}]: it ${flaw}`);
  checkOrder(id, policy, context);
  checkRetention(policy.retention ?? {});
  checkSchedule(metadata, policy.schedule, context.now);
  if (!metadata.repositories.has(policy.repository)) {
    throw illegalArgument(
      `no such repository [${policy.repository}]; register it with PUT /_snapshot/{name} first`,
    );
  }
  const current = metadata.snapshotPolicies.get(id);
  if (current && stringifyJson(current.policy) === stringifyJson(policy)) return undefined;
  const stored = { id, version: (current?.version ?? 0) + 1, modified_at: context.now, policy };
  return { type: 'snapshot_policy_stored', stored };
}

/** Its snapshots stay, and one that is running goes on. */
export function deleteSnapshotPolicy(metadata: ClusterMetadata, { id }: { id: string }): Change {
  checkBlocks(metadata, [], 'metadata_write');
  if (!metadata.snapshotPolicies.has(id)) throw snapshotPolicyMissing(id);
  return { type: 'snapshot_policy_deleted', id };
}

export function setSnapshotMode(
  metadata: ClusterMetadata,
  { stopped }: { stopped: boolean },
): Change | undefined {
  checkBlocks(metadata, [], 'metadata_write');
  return metadata.snapshotLifecycle.stopped === stopped
    ? undefined
    : { type: 'snapshot_mode_changed', stopped };
}

export function recordPolicyFailure(
  _metadata: ClusterMetadata,
  { failure }: { failure: PolicyFailure },
): Change {
  return { type: 'snapshot_policy_failed', ...failure };
}

export function recordRetention(
  _metadata: ClusterMetadata,
  { outcome }: { outcome: RetentionOutcome },
): Change {
  return { type: 'snapshot_retention_ran', ...outcome };
}

export function snapshotPolicyMissing(id: string): AnnalError {
  return new AnnalError('resource_not_found_exception', `snapshot lifecycle policy [${id}] not found`);
}

/** Refuses now what every one of its snapshots would be refused for. */
function checkOrder(id: string, policy: SnapshotPolicy, context: Context): void {
  const order = orderOf(policy, { id, scheduled: false }, context);
  const flaw = resolveDateMathName(policy.name, context.now)
    ? flawInSnapshotName(order.snapshot)
    : 'must not be empty';
  if (flaw) throw invalidRequest(`invalid snapshot name [${policy.name}]: it ${flaw}`);
  if (Object.hasOwn(policy.config?.metadata ?? {}, 'policy')) {
    throw invalidRequest('[config.metadata.policy] is reserved for the id of the policy');
  }
  checkSnapshotMetadata(order.metadata);
}

function checkRetention({ expire_after: age, min_count: least, max_count: most }: SnapshotRetention): void {
  if (age !== undefined && parseDuration(age, 'retention.expire_after') < 0) {
    throw illegalArgument(
      '[retention.expire_after] must not be negative; leave it out to keep snapshots of any age',
    );
  }
  if (least !== undefined && most !== undefined && least > most) {
    throw illegalArgument(
      `[retention.min_count] of ${least} must not be above [retention.max_count] of ${most}`,
    );
  }
}

function checkSchedule(metadata: ClusterMetadata, text: string, now: Micros): void {
  const minimum = CLUSTER_SETTINGS.text(clusterSettingsOf(metadata), MINIMUM_INTERVAL);
  const schedule = parseSchedule(text, 'schedule');
  const origin = millisOf(now);
  let time = schedule.next(origin, origin);
  if (time === undefined) throw illegalArgument(`invalid schedule [${text}]: it would never fire`);
  for (let gap = 0; gap < GAPS_MEASURED; gap++) {
    const next = schedule.next(time, origin);
    if (next === undefined) return;
    if (next - time < parseDuration(minimum, MINIMUM_INTERVAL)) {
      throw illegalArgument(
        `invalid schedule [${text}]: it would be too frequent, firing more often than every [${minimum}]; ` +
          `the cluster setting [${MINIMUM_INTERVAL}] lowers that limit`,
      );
    }
    time = next;
  }
}
