import { AnnalError, type ErrorDescription, isAnnalError } from '#errors';
import {
  type Change,
  type ClusterMetadata,
  type Context,
  indexByUuid,
  type IndexMetadata,
  type LifecycleState,
  referenceTo,
  type StoredPolicy,
} from '#metadata';
import type { Outcome, ShardWork, Situation, Step, Wait } from '../actions/action';
import { namedPolicyOf, retentionOf } from '../policies/governing-policy';
import { arriveAt, endOf, executionOf, followingStep, stepsOf } from './course';
import { situationOf, standingOf } from './standing';

/** What a step's work outside the metadata came to. */
export interface Finding {
  /** Where the index stood when the work began. The finding is good for that state alone. */
  state?: LifecycleState;
  found?: unknown;
  failure?: ErrorDescription;
}

type LifecycleEvent = Extract<
  Change['type'],
  'lifecycle_stepped' | 'lifecycle_failed' | 'lifecycle_resumed' | 'lifecycle_moved' | 'lifecycle_removed'
>;

const AT_REST: Wait = { message: 'there is nothing to do' };

export function isWait(result: Change | Outcome | Wait): result is Wait {
  return 'message' in result && !('type' in result);
}

/** Whether lifecycle has, or may come to have, anything to do with an index. */
export function needsAttention(metadata: ClusterMetadata, index: IndexMetadata): boolean {
  return (index.lifecycle ?? namedPolicyOf(index) ?? retentionOf(metadata, index)) !== undefined;
}

/** Does the work of the index's next step. It gives undefined if that step has none, or has to wait. */
export async function observeStep(
  metadata: ClusterMetadata,
  index: IndexMetadata,
  context: Context,
  shards: ShardWork,
): Promise<Finding | undefined> {
  const situation = situationOf(metadata, index, context);
  const standing = standingOf(situation);
  if (standing.next !== 'step' || !standing.step.observe) return undefined;
  try {
    return { state: index.lifecycle, found: await standing.step.observe(situation, shards) };
  } catch (error) {
    return { state: index.lifecycle, failure: AnnalError.describe(error) };
  }
}

/**
 * The one change that takes an index a step further, or what it waits for. The change holds both the step's effect
 * and the index's new state, so no crash can part them.
 */
export function decideStep(
  metadata: ClusterMetadata,
  uuid: string,
  finding: Finding | undefined,
  context: Context,
): Change | Wait {
  const index = indexByUuid(metadata, uuid);
  if (!index) return AT_REST;
  const situation = situationOf(metadata, index, context);
  const standing = standingOf(situation);
  switch (standing.next) {
    case 'nothing':
      return AT_REST;
    case 'forget':
      return stateChange('lifecycle_removed', [[index, null]]);
    case 'wait':
      return standing.wait;
    case 'enter':
      return enter(standing.stored, standing.phase, situation);
    case 'step':
      if (!standing.step.observe) return attempt(standing.step, situation, {});
      if (finding && finding.state === index.lifecycle) return attempt(standing.step, situation, finding);
      return { message: 'the index has moved on since it was looked at', until: context.now };
  }
}

export function stateChange(type: LifecycleEvent, states: [IndexMetadata, LifecycleState | null][]): Change {
  return { type, lifecycle_states: states.map(([index, state]) => ({ ...referenceTo(index), state })) };
}

function enter(stored: StoredPolicy, phase: string, { index, now }: Situation): Change {
  const execution = executionOf(stored, phase);
  const first = stepsOf(phase, execution.definition).at(0)?.key ?? endOf(phase);
  return stateChange('lifecycle_stepped', [[index, arriveAt(first, execution, index.lifecycle, now)]]);
}

function attempt(step: Step, situation: Situation, { found, failure }: Finding): Change | Wait {
  const { index } = situation;
  if (failure) return fail(index, failure);
  try {
    const result = step.decide?.(situation, found) ?? {};
    if (!isWait(result)) return complete(result, situation);
    const state = index.lifecycle!;
    return state.failure
      ? stateChange('lifecycle_resumed', [[index, { ...state, failure: undefined }]])
      : result;
  } catch (error) {
    if (!isAnnalError(error)) throw error;
    return fail(index, AnnalError.describe(error));
  }
}

function complete({ change, notes, goTo, heir, origin }: Outcome, situation: Situation): Change {
  const { index, now } = situation;
  const before = index.lifecycle!;
  const noted = {
    ...before,
    notes: notes ? { ...before.notes, ...notes } : before.notes,
    origin: origin ?? before.origin,
  };
  const state = arriveAt(followingStep(before, goTo), before.execution, noted, now);
  return {
    ...(change ?? { type: 'lifecycle_stepped' }),
    lifecycle_step: { ...referenceTo(index), ...before.step },
    lifecycle_states: [{ ...referenceTo(heir ?? index), state }],
  };
}

/** A failure that differs from the recorded one only in names and numbers is not recorded, so retries add no events. */
function fail(index: IndexMetadata, failure: ErrorDescription): Change | Wait {
  const state = index.lifecycle!;
  const gist = ({ type, reason }: ErrorDescription) => `${type} ${reason.replace(/\[.*?\]|\d+/g, '')}`;
  if (state.failure && gist(state.failure) === gist(failure)) return { message: failure.reason };
  return stateChange('lifecycle_failed', [[index, { ...state, failure, has_failed: true }]]);
}
