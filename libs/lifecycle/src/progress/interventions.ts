import { illegalArgument } from '#errors';
import {
  type Change,
  changeOf,
  type ClusterMetadata,
  type Context,
  type IndexMetadata,
  indexNamed,
  type LifecycleState,
  referenceTo,
  resolveTarget,
  type StepKey,
  type Target,
} from '#metadata';
import { namedPolicyOf, policyOf } from '../policies/governing-policy';
import { PHASES } from '../policies/phases';
import { arriveAt, endOf, executionOf, isSameStep, NEW, stepsOf } from './course';
import { stateChange } from './take-step';

/** What `explain` calls a step that has failed. */
export const ERROR_STEP = 'ERROR';

const POLICY_SETTINGS = ['name', 'rollover_alias', 'indexing_complete', 'skip'].map(
  (name) => `index.lifecycle.${name}`,
);

export interface Move {
  index: string;
  /** Where the caller believes the index to stand. */
  from: StepKey;
  /** What is left out is the first of its kind. */
  to: Pick<StepKey, 'phase'> & Partial<StepKey>;
}

export function setMode(metadata: ClusterMetadata, { stopped }: { stopped: boolean }): Change | undefined {
  return metadata.lifecycleStopped === stopped ? undefined : { type: 'lifecycle_mode_changed', stopped };
}

/** Failed steps are tried again unasked, so an index that has recovered by itself meanwhile is not refused. */
export function retry(
  metadata: ClusterMetadata,
  { target }: { target: Target },
  { now }: Context,
): Change | undefined {
  const states = resolveTarget(metadata, target, now).map((index): [IndexMetadata, LifecycleState] => {
    const state = index.lifecycle;
    if (!state?.has_failed)
      throw illegalArgument(`no lifecycle step of [${index.name}] has failed, so there is none to retry`);
    const retries = state.failure ? (state.retries ?? 0) + 1 : state.retries;
    return [index, { ...state, failure: undefined, has_failed: undefined, retries }];
  });
  return states.length > 0 ? stateChange('lifecycle_resumed', states) : undefined;
}

export function removePolicy(
  metadata: ClusterMetadata,
  { target }: { target: Target },
  context: Context,
): Change | undefined {
  const settings = Object.fromEntries(POLICY_SETTINGS.map((name) => [name, null]));
  const change = changeOf(metadata, { type: 'update_settings', target, settings }, context);
  const managed = resolveTarget(metadata, target, context.now).filter(
    (index) => namedPolicyOf(index) !== undefined,
  );
  const states = managed.map((index) => ({ ...referenceTo(index), state: null }));
  return change && { ...change, lifecycle_states: states };
}

export function move(metadata: ClusterMetadata, { index: name, from, to }: Move, { now }: Context): Change {
  const index = indexNamed(metadata, name);
  const state = index.lifecycle;
  const execution = executionFor(metadata, index, to.phase);
  const current = state?.step ?? NEW;
  if (!isSameStep(from, current) && !(state?.failure && isSameStep(from, { ...current, name: ERROR_STEP }))) {
    throw illegalArgument(
      `[${name}] is at the step [${pathOf(current)}], not [${pathOf(from)}]; see GET /${name}/_ilm/explain`,
    );
  }
  const keys = [...stepsOf(to.phase, execution.definition).map(({ key }) => key), endOf(to.phase)];
  const step = keys.find((key) =>
    isSameStep(key, { ...key, action: to.action ?? key.action, name: to.name ?? key.name }),
  );
  if (!step)
    throw illegalArgument(`there is no step [${pathOf(to)}]; that phase has ${keys.map(pathOf).join(', ')}`);
  return stateChange('lifecycle_moved', [[index, arriveAt(step, execution, state, now)]]);
}

/** A move takes up the policy as it is now, unless that has lost the phase that the index is in. */
function executionFor(
  metadata: ClusterMetadata,
  index: IndexMetadata,
  phase: string,
): LifecycleState['execution'] {
  const stored = policyOf(metadata, index);
  if (!stored || stored.name !== namedPolicyOf(index)) {
    throw illegalArgument(
      `[${index.name}] is not managed by a policy that exists; see GET /${index.name}/_ilm/explain`,
    );
  }
  if (PHASES.some((known) => known === phase && known in stored.policy.phases))
    return executionOf(stored, phase);
  if (index.lifecycle?.step.phase === phase) return index.lifecycle.execution;
  throw illegalArgument(`the policy [${stored.name}] has no phase [${phase}]`);
}

function pathOf({ phase, action, name }: Move['to']): string {
  return [phase, action, name].filter((part) => part !== undefined).join('/');
}
