import type { ErrorDescription } from '#errors';
import type { Micros } from '#events';
import type { JsonObject } from '#json';

/** Here and below, the field names are those in the log. What they mean is the lifecycle library's business. */
export interface PhaseDefinition {
  min_age: string;
  /** Each action's options, by its name. */
  actions: Record<string, object>;
}

export interface Policy {
  phases: Record<string, PhaseDefinition>;
  _meta?: JsonObject;
  deprecated?: boolean;
}

export interface StoredPolicy {
  name: string;
  /** From 1, and higher after each change. */
  version: number;
  modified_at: Micros;
  policy: Policy;
}

export interface StepKey {
  phase: string;
  action: string;
  name: string;
}

/** How far an index has come in its policy. */
export interface LifecycleState {
  /** The step that is to be taken next. */
  step: StepKey;
  phase_time: Micros;
  action_time: Micros;
  step_time: Micros;
  /** The phase as it was when the index entered it, so that a change of the policy cannot strand the index. */
  execution: { policy: string; version: number; modified_at: Micros; definition: PhaseDefinition };
  /** What earlier steps of the current action left for later ones. */
  notes?: JsonObject;
  /** What ages count from, where that is neither this index's rollover nor its creation. */
  origin?: Micros;
  /** Why the step failed when it was last tried. */
  failure?: ErrorDescription;
  /** Whether a step has failed since a retry was last asked for. */
  has_failed?: boolean;
  /** How often a retry of this step was asked for. */
  retries?: number;
}
