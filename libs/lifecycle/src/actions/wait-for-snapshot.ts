import type { Action, Situation, Wait } from './action';

/** Holds the delete phase back until a snapshot policy has saved the index. */
export const waitForSnapshot: Action<{ policy: string }> = {
  phases: ['delete'],
  parse: (options) => ({ policy: options.string('policy') || options.missing('policy') }),
  steps: ({ policy }) => [
    { name: 'wait-for-snapshot', waitsFor: (situation) => awaitSnapshot(policy, situation) },
  ],
};

/** A snapshot that started before the action did may lack the last writes. */
function awaitSnapshot(policy: string, { metadata, index }: Situation): Wait | undefined {
  if (!metadata.snapshotPolicies.has(policy)) {
    return {
      message: `the snapshot policy [${policy}] does not exist`,
      advice: `PUT /_slm/policy/${policy}`,
    };
  }
  const success = metadata.snapshotLifecycle.records.get(policy)?.lastSuccess;
  const { deleting, graveyard } = metadata.snapshots;
  const isGone = success && (deleting.has(success.uuid) || graveyard.includes(success.uuid));
  if (!success || isGone || success.startedAt < index.lifecycle!.action_time) {
    return {
      message: `waiting for the policy [${policy}] to take a snapshot`,
      advice: `POST /_slm/policy/${policy}/_execute takes one now`,
    };
  }
  if (success.indices.includes(index.uuid)) return undefined;
  return {
    message: `the last snapshot of the policy [${policy}] does not hold [${index.name}]`,
    advice: `add the index to [config.indices] with PUT /_slm/policy/${policy}`,
  };
}
