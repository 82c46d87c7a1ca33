import type { Micros } from '#events';
import {
  type ClusterMetadata,
  HISTORY_POLICY,
  historyStartOf,
  type IndexMetadata,
  isOpen,
  type RolloverConditions,
} from '#metadata';
import { INDEX_SETTINGS } from '#settings';
import { conditionsInForce, nextAgeOf } from '../actions/rollover-conditions';
import { isPaused } from './governing-policy';

export function historyPolicyOf(index: IndexMetadata): string | undefined {
  return INDEX_SETTINGS.text(index.definition.settings, HISTORY_POLICY) || undefined;
}

/** Whether lifecycle is to seal the index's history and trim its log, as things stand. */
export function isHistoryManaged(metadata: ClusterMetadata, index: IndexMetadata): boolean {
  const hasOwnLog = !index.mount && !index.generation && !index.filling;
  return historyPolicyOf(index) !== undefined && hasOwnLog && isOpen(index) && !isPaused(metadata, index);
}

/** When the history rolls over, and the next time at which that could come about with no write. */
export function historyRolloverOf(
  metadata: ClusterMetadata,
  index: IndexMetadata,
  now: Micros,
): { conditions: RolloverConditions; deadline?: Micros } | undefined {
  const policy = metadata.lifecyclePolicies.get(historyPolicyOf(index) ?? '')?.policy;
  const stated = policy?.phases.hot?.actions.rollover as RolloverConditions | undefined;
  return (
    stated && {
      conditions: conditionsInForce(metadata, stated),
      deadline: nextAgeOf(stated, historyStartOf(index), now),
    }
  );
}
