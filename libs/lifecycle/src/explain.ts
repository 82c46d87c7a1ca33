import { isAnnalError } from '#errors';
import { type Micros, millisOf } from '#events';
import type { ClusterMetadata, IndexMetadata, LifecycleState } from '#metadata';
import { formatDuration } from '#notation';
import { INDEX_SETTINGS } from '#settings';
import type { Situation } from './actions/action';
import { pendingRolloverOf } from './actions/rollover';
import { namedPolicyOf, policyOf, retentionOf } from './policies/governing-policy';
import { phaseAfter } from './policies/phases';
import { after, originationDateOf, originOf, rolloverTimeOf } from './progress/age';
import { NEW } from './progress/course';
import { ERROR_STEP } from './progress/interventions';
import { formatDeadline, situationOf, standingOf } from './progress/standing';

const AGE_DECIMALS = 2;

export interface Explanation {
  managed: boolean;
  /** Whether a step has failed, or the policy does not exist. */
  hasError: boolean;
  body: object;
}

/** An index's entry in `_ilm/explain`. With `human`, each time is also written as a date. */
export function explainLifecycle(
  metadata: ClusterMetadata,
  index: IndexMetadata,
  now: Micros,
  human = false,
): Explanation {
  const policy = namedPolicyOf(index);
  if (policy === undefined || retentionOf(metadata, index)) {
    return { managed: false, hasError: false, body: { index: index.name, managed: false } };
  }
  const situation = situationOf(metadata, index, { id: '', now });
  const origin = unlessRefused(() => originOf(index));
  const state = index.lifecycle;
  const isMissing = !policyOf(metadata, index);
  const body = {
    index: index.name,
    managed: true,
    policy,
    ...timeFields('index_creation_date', index.createdAt, human),
    time_since_index_creation: ageAt(now, index.createdAt),
    ...timeFields('lifecycle_date', origin, human),
    age: ageAt(now, origin),
    ...(state ? positionOf(state, human) : { phase: NEW.phase, action: NEW.action, step: NEW.name }),
    held: heldOf(index),
    step_info: stepInfoOf(situation, isMissing),
    next_phase: nextPhaseOf(situation),
  };
  return { managed: true, hasError: isMissing || state?.failure !== undefined, body };
}

/** An index's entry in `_lifecycle/explain`, which is about the lifecycle of its data stream. */
export function explainRetention(metadata: ClusterMetadata, index: IndexMetadata, now: Micros): object {
  const retention = retentionOf(metadata, index);
  if (!retention) return { index: index.name, managed_by_lifecycle: false };
  const situation = situationOf(metadata, index, { id: '', now });
  const rolledOverAt = rolloverTimeOf(index);
  return {
    index: index.name,
    managed_by_lifecycle: true,
    ...timeFields('index_creation_date', index.createdAt),
    time_since_index_creation: ageAt(now, index.createdAt),
    ...timeFields('rollover_date', rolledOverAt),
    time_since_rollover: ageAt(now, rolledOverAt),
    lifecycle: { enabled: true, data_retention: retention.data_retention },
    error: index.lifecycle?.failure?.reason,
    held: heldOf(index),
    step_info: stepInfoOf(situation),
    next_phase: nextPhaseOf(situation),
  };
}

/** Shown in every phase, so that nobody has to wait for the deletion to learn that it will not happen. */
function heldOf({ definition }: IndexMetadata): true | undefined {
  return INDEX_SETTINGS.flag(definition.settings, 'index.lifecycle.hold') || undefined;
}

function positionOf(state: LifecycleState, human: boolean): object {
  const { step, failure, execution } = state;
  return {
    phase: step.phase,
    ...timeFields('phase_time', state.phase_time, human),
    action: step.action,
    ...timeFields('action_time', state.action_time, human),
    step: failure ? ERROR_STEP : step.name,
    ...timeFields('step_time', state.step_time, human),
    ...(failure && {
      failed_step: step.name,
      is_auto_retryable_error: true,
      failed_step_retry_count: state.retries ?? 0,
    }),
    repository_name: state.notes?.snapshot_repository,
    snapshot_name: state.notes?.snapshot_name,
    shrink_index_name: state.notes?.shrink_index_name,
    phase_execution: {
      policy: execution.policy,
      phase_definition: execution.definition,
      version: execution.version,
      modified_date_in_millis: millisOf(execution.modified_at),
    },
  };
}

function stepInfoOf(situation: Situation, isPolicyMissing = false): object | undefined {
  const standing = standingOf(situation);
  const failure = situation.index.lifecycle?.failure;
  if (failure && standing.next === 'step') {
    const advice = `mend that, and the step is tried again by itself; POST /${situation.index.name}/_ilm/retry tries it at once`;
    return { ...failure, advice };
  }
  const wait =
    standing.next === 'wait'
      ? standing.wait
      : standing.next === 'step' && standing.step.describe?.(situation);
  if (!wait) return undefined;
  const { message, advice, until } = wait;
  const error = isPolicyMissing ? { type: 'illegal_argument_exception', reason: message } : failure;
  return { ...error, message, advice, ...timeFields('until', until, true) };
}

/** Before a rollover that ages will count from, there is no date to give. */
function nextPhaseOf({ metadata, index }: Situation): object | undefined {
  const policy = policyOf(metadata, index)?.policy;
  const phase = policy && phaseAfter(policy, index.lifecycle?.step.phase);
  if (!phase) return undefined;
  const { min_age: age } = policy.phases[phase];
  return unlessRefused(() => {
    const awaitsRollover =
      index.lifecycle && pendingRolloverOf(metadata, index) && originationDateOf(index) === undefined;
    const due = awaitsRollover
      ? { counts_from: 'rollover' }
      : timeFields('due', after(originOf(index), age), true);
    return { phase, min_age: age, ...due };
  });
}

function timeFields(name: string, time: Micros | undefined, asDate = false): object {
  if (time === undefined) return {};
  return { [name]: asDate ? formatDeadline(time) : undefined, [`${name}_millis`]: millisOf(time) };
}

function ageAt(now: Micros, since: Micros | undefined): string | undefined {
  return since === undefined ? undefined : formatDuration(Math.floor((now - since) / 1000), AGE_DECIMALS);
}

/** An age that cannot be worked out is left out. `step_info` says why, once it matters. */
function unlessRefused<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (isAnnalError(error)) return undefined;
    throw error;
  }
}
