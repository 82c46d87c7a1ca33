import { parseDuration } from '#notation';
import type { SnapshotRetention, StoredSnapshotPolicy } from '../state/snapshot-policy';

/** What retention needs to know of a snapshot. */
interface Dated {
  state: string;
  start_time_in_millis: number;
}

export function hasRetention({ policy }: StoredSnapshotPolicy): boolean {
  return Object.values(policy.retention ?? {}).some((limit) => limit !== undefined);
}

/**
 * Those of one policy's snapshots that its retention gives up, oldest first. `now` is in epoch milliseconds. Only
 * successful snapshots count towards `min_count` and `max_count`.
 */
export function expiredAmong<T extends Dated>(
  snapshots: readonly T[],
  retention: SnapshotRetention,
  now: number,
): T[] {
  const { expire_after: age, min_count: least = 0, max_count: most = Infinity } = retention;
  const oldestKept = age === undefined ? undefined : now - parseDuration(age, 'expire_after');
  const ended = snapshots.filter(({ state }) => ['SUCCESS', 'PARTIAL', 'FAILED'].includes(state));
  const expired: T[] = [];
  let newerSuccesses = 0;
  for (const snapshot of ended.sort((a, b) => a.start_time_in_millis - b.start_time_in_millis).reverse()) {
    const isSuccess = snapshot.state === 'SUCCESS';
    const isOld = oldestKept !== undefined && snapshot.start_time_in_millis < oldestKept;
    // With no age to go by, a failure is kept only until there is a success after it.
    const isSuperseded = oldestKept === undefined && newerSuccesses > 0;
    const goes = isSuccess ? isOld && newerSuccesses >= least : isOld || isSuperseded;
    if (goes || newerSuccesses >= most) expired.push(snapshot);
    if (isSuccess) newerSuccesses++;
  }
  return expired.reverse();
}
