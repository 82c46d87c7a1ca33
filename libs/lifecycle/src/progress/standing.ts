import { isAnnalError } from '#errors';
import { formatMicros } from '#events';
import { type ClusterMetadata, type Context, type IndexMetadata, isOpen, type StoredPolicy } from '#metadata';
import type { Situation, Step, Wait } from '../actions/action';
import { isPaused, namedPolicyOf, policyOf, RETENTION_POLICY } from '../policies/governing-policy';
import { phaseAfter, type PhaseName } from '../policies/phases';
import { after, originOf } from './age';
import { currentStepOf } from './course';

/** What comes next for an index, as far as the metadata and the time can tell. */
export type Standing =
  /** It has no policy, or is through with it. */
  | { next: 'nothing' }
  /** Its state belongs to a lifecycle that no longer governs it. */
  | { next: 'forget' }
  | { next: 'wait'; wait: Wait }
  | { next: 'enter'; stored: StoredPolicy; phase: PhaseName }
  | { next: 'step'; step: Step };

export function situationOf(
  metadata: ClusterMetadata,
  index: IndexMetadata,
  { id, now }: Context,
): Situation {
  return { metadata, index, notes: index.lifecycle?.notes ?? {}, id, now };
}

export function standingOf(situation: Situation): Standing {
  const { metadata, index } = situation;
  const stored = policyOf(metadata, index);
  if (isOutdated(index, stored)) return { next: 'forget' };
  if (!stored)
    return namedPolicyOf(index) === undefined ? { next: 'nothing' } : waiting(missingPolicy(index));
  if (isPaused(metadata, index)) return waiting(pause(situation));
  const step = index.lifecycle && currentStepOf(index.lifecycle);
  try {
    return step ? atStep(step, situation) : betweenPhases(stored, situation);
  } catch (error) {
    if (!isAnnalError(error)) throw error;
    return waiting({ message: 'the index cannot go on as it is', advice: error.message });
  }
}

/** Under another policy an index finishes its phase. A retention's steps are all harmless to repeat, so it starts over. */
function isOutdated(index: IndexMetadata, stored: StoredPolicy | undefined): boolean {
  const execution = index.lifecycle?.execution;
  if (!execution) return false;
  if (execution.policy !== RETENTION_POLICY && stored?.name !== RETENTION_POLICY)
    return namedPolicyOf(index) === undefined;
  return execution.policy !== stored?.name || execution.version !== stored.version;
}

function atStep(step: Step, situation: Situation): Standing {
  const { index } = situation;
  if (step.observe && !isOpen(index)) {
    return waiting({ message: `[${index.name}] is closed`, advice: `POST /${index.name}/_open` });
  }
  const wait = step.waitsFor?.(situation);
  return wait ? waiting(wait) : { next: 'step', step };
}

function betweenPhases(stored: StoredPolicy, { index, now }: Situation): Standing {
  const phase = phaseAfter(stored.policy, index.lifecycle?.step.phase);
  if (!phase) return { next: 'nothing' };
  const until = after(originOf(index), stored.policy.phases[phase].min_age);
  if (now >= until) return { next: 'enter', stored, phase };
  return waiting({
    message: `waiting for the [${phase}] phase, which is due at ${formatDeadline(until)}`,
    until,
  });
}

/** A `min_age` can lead past the last date that can be written. */
export function formatDeadline(time: number): string {
  return formatMicros(Math.min(time, Number.MAX_SAFE_INTEGER));
}

function waiting(wait: Wait): Standing {
  return { next: 'wait', wait };
}

function missingPolicy(index: IndexMetadata): Wait {
  const name = namedPolicyOf(index);
  return {
    message: `policy [${name}] does not exist`,
    advice: `PUT /_ilm/policy/${name}, or POST /${index.name}/_ilm/remove`,
  };
}

function pause({ metadata, index }: Situation): Wait {
  if (metadata.lifecycleStopped) return { message: 'lifecycle is stopped', advice: 'POST /_ilm/start' };
  return {
    message: '[index.lifecycle.skip] is set',
    advice: `set it to false with PUT /${index.name}/_settings`,
  };
}
