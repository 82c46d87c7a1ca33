import type { ClusterMetadata } from '../state/cluster-metadata';
import type { LifecycleState, StepKey, StoredPolicy } from '../state/lifecycle';
import { withEntries, withoutKeys } from '../state/map-changes';
import { type IndexReference, withIndices } from './index-events';

/** Any event may carry these. A step and its effect are then one event, whose type is that of the effect. */
export interface LifecycleFacts {
  /** The step that was taken. */
  lifecycle_step?: IndexReference & StepKey;
  /** Where indices stand afterwards. Null is nowhere. */
  lifecycle_states?: (IndexReference & { state: LifecycleState | null })[];
}

export function withLifecycleStates(metadata: ClusterMetadata, facts: LifecycleFacts): ClusterMetadata {
  if (!facts.lifecycle_states?.length) return metadata;
  const indices = facts.lifecycle_states.flatMap(({ index: name, state }) => {
    const index = metadata.indices.get(name);
    // The effect may have been to delete it.
    return index ? [{ ...index, lifecycle: state ?? undefined }] : [];
  });
  return withIndices(metadata, indices);
}

/** For an event that has no facts but its `LifecycleFacts`. */
export function lifecycleMoved(metadata: ClusterMetadata, _facts: LifecycleFacts): ClusterMetadata {
  return metadata;
}

export function policyStored(
  metadata: ClusterMetadata,
  { name, version, modified_at, policy }: StoredPolicy,
): ClusterMetadata {
  const stored = { name, version, modified_at, policy };
  return { ...metadata, lifecyclePolicies: withEntries(metadata.lifecyclePolicies, [[name, stored]]) };
}

export function policyDeleted(metadata: ClusterMetadata, facts: { name: string }): ClusterMetadata {
  return { ...metadata, lifecyclePolicies: withoutKeys(metadata.lifecyclePolicies, [facts.name]) };
}

export function lifecycleModeChanged(
  metadata: ClusterMetadata,
  facts: { stopped: boolean },
): ClusterMetadata {
  return { ...metadata, lifecycleStopped: facts.stopped };
}
