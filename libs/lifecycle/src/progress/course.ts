import type { Micros } from '#events';
import type { LifecycleState, PhaseDefinition, StepKey, StoredPolicy } from '#metadata';
import { END_OF_ACTION, type Step } from '../actions/action';
import { ACTIONS } from '../actions/registry';
import type { PhaseName } from '../policies/phases';

/** Where an index stands that has entered no phase. */
export const NEW = endOf('new');

const PLACING_ACTIONS = ['allocate', 'migrate'];

export interface KeyedStep {
  key: StepKey;
  step: Step;
}

/** Where an index stands that has taken every step of a phase. */
export function endOf(phase: string): StepKey {
  return { phase, action: 'complete', name: 'complete' };
}

export function isSameStep(a: StepKey, b: StepKey): boolean {
  return a.phase === b.phase && a.action === b.action && a.name === b.name;
}

/** A phase's steps in order, with those of the migration that it gets unasked unless it mounts the index. */
export function stepsOf(phase: string, { actions }: PhaseDefinition): KeyedStep[] {
  const phaseName = phase as PhaseName;
  const mounts = 'searchable_snapshot' in actions;
  const options: PhaseDefinition['actions'] = { migrate: { enabled: !mounts }, ...actions };
  // It is the mount that is to be placed, and not the index that it replaces.
  const comesLast = (action: string): number => Number(mounts && PLACING_ACTIONS.includes(action));
  return [...ACTIONS]
    .sort(([a], [b]) => comesLast(a) - comesLast(b))
    .filter(([action, { phases }]) => action in options && phases.includes(phaseName))
    .flatMap(([action, definition]) =>
      definition
        .steps(options[action], phaseName)
        .map((step) => ({ key: { phase, action, name: step.name }, step })),
    );
}

/** The step that is to be taken next, unless the phase is over. */
export function currentStepOf({ step: key, execution }: LifecycleState): Step | undefined {
  return stepsOf(key.phase, execution.definition).find((candidate) => isSameStep(candidate.key, key))?.step;
}

/** The step after the current one, or the one that an outcome's `goTo` names. */
export function followingStep({ step: key, execution }: LifecycleState, goTo?: string): StepKey {
  if (goTo !== undefined && goTo !== END_OF_ACTION) return { ...key, name: goTo };
  const keys = stepsOf(key.phase, execution.definition).map((candidate) => candidate.key);
  const last = keys.findLastIndex((other) => (goTo ? other.action === key.action : isSameStep(other, key)));
  return keys.at(last + 1) ?? endOf(key.phase);
}

export function executionOf(
  { name, version, modified_at, policy }: StoredPolicy,
  phase: string,
): LifecycleState['execution'] {
  return { policy: name, version, modified_at, definition: policy.phases[phase] };
}

/** The state of an index that arrives at a step. Notes last as long as their action. */
export function arriveAt(
  step: StepKey,
  execution: LifecycleState['execution'],
  from: LifecycleState | undefined,
  now: Micros,
): LifecycleState {
  const inPhase = from?.step.phase === step.phase ? from : undefined;
  const inAction = inPhase?.step.action === step.action ? inPhase : undefined;
  return {
    step,
    phase_time: inPhase?.phase_time ?? now,
    action_time: inAction?.action_time ?? now,
    step_time: now,
    execution,
    notes: inAction?.notes,
    origin: from?.origin,
    has_failed: from?.has_failed,
  };
}
