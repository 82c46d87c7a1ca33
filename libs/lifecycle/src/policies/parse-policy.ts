import { illegalArgument, unsupported } from '#errors';
import type { JsonObject } from '#json';
import type { PhaseDefinition, Policy } from '#metadata';
import { parseDuration, suggest } from '#notation';
import { DslObject } from '#query';
import { ACTIONS, UNSUPPORTED_ACTIONS } from '../actions/registry';
import { type PhaseName, PHASES } from './phases';

/** Reads the body of `PUT /_ilm/policy/{name}`, and fills in the defaults. Refuses whatever is unfit in it. */
export function parsePolicy(body: JsonObject): Policy {
  const read = (root: DslObject) => root.object('policy', readPolicy) ?? root.missing('policy');
  return DslObject.read(body, 'put_lifecycle_request', read, 'x_content_parse_exception');
}

function readPolicy(policy: DslObject): Policy {
  return {
    phases: policy.object('phases', readPhases) ?? policy.missing('phases'),
    _meta: policy.object('_meta', (meta) => {
      for (const key of meta.remainingKeys()) meta.value(key);
      return meta.json;
    }),
    deprecated: policy.boolean('deprecated'),
  };
}

function readPhases(json: DslObject): Policy['phases'] {
  const phases: Policy['phases'] = {};
  for (const name of PHASES) {
    const definition = json.object(name, (phase) => readPhase(name, phase));
    if (definition) phases[name] = definition;
  }
  const [unknown] = json.remainingKeys();
  if (unknown !== undefined)
    throw illegalArgument(`there is no phase [${unknown}]; the phases are ${PHASES.join(', ')}`);
  checkAges(phases);
  checkMounts(phases);
  return phases;
}

function readPhase(phase: PhaseName, json: DslObject): PhaseDefinition {
  const age = json.string('min_age') ?? '0ms';
  if (parseDuration(age, 'min_age') < 0)
    throw illegalArgument(`the [min_age] of [${phase}] must not be negative`);
  const actions = json.object('actions', (named) => readActions(phase, named)) ?? {};
  const early = Object.keys(actions).filter((name) => ACTIONS.get(name)!.followsRollover);
  if (phase === 'hot' && early.length > 0 && !actions.rollover) {
    throw illegalArgument(
      `[${early.join(', ')}] can be in the hot phase only beside a [rollover]; add one, or use a later phase`,
    );
  }
  if (phase === 'frozen' && !actions.searchable_snapshot) {
    throw illegalArgument('the [frozen] phase needs a [searchable_snapshot] action');
  }
  return { min_age: age, actions };
}

function readActions(phase: PhaseName, json: DslObject): PhaseDefinition['actions'] {
  const entries = json.remainingKeys().map((name) => {
    if (UNSUPPORTED_ACTIONS.includes(name)) throw unsupported(`the [${name}] lifecycle action`);
    const action = ACTIONS.get(name);
    if (!action) throw json.error(`has no action [${name}]${suggest(name, ACTIONS.keys())}`);
    if (!action.phases.includes(phase)) {
      throw illegalArgument(
        `invalid action [${name}] in the phase [${phase}]; it belongs in ${action.phases.join(' or ')}`,
      );
    }
    return [name, json.object(name, (options) => action.parse(options)) ?? json.missing(name)] as const;
  });
  return Object.fromEntries(entries);
}

/** One snapshot serves every phase, and nothing can change the segments in it. */
function checkMounts(phases: Policy['phases']): void {
  const mounts = Object.values(phases).flatMap(({ actions }) => actions.searchable_snapshot ?? []);
  const repositories = new Set(
    mounts.map((options) => (options as JsonObject).snapshot_repository as string),
  );
  if (repositories.size > 1) {
    throw illegalArgument(
      `every [searchable_snapshot] of a policy must use one repository, not [${[...repositories].join(', ')}]`,
    );
  }
  const rewriting = ['shrink', 'forcemerge'].find((action) => phases.warm?.actions[action]);
  if (rewriting && phases.hot?.actions.searchable_snapshot) {
    throw illegalArgument(
      `[${rewriting}] cannot follow the hot phase's [searchable_snapshot]; move it to the hot phase`,
    );
  }
}

/** A phase with no age follows the one before it at once, so only stated ages can be out of order. */
function checkAges(phases: Policy['phases']): void {
  const stated = Object.entries(phases)
    .map(([name, { min_age: age }]) => ({ name, age, ms: parseDuration(age, 'min_age') }))
    .filter(({ ms }) => ms > 0);
  stated.slice(1).forEach((phase, at) => {
    const before = stated[at];
    if (phase.ms >= before.ms) return;
    throw illegalArgument(
      `the [min_age] of [${phase.name}], ${phase.age}, is less than that of [${before.name}], ${before.age}; every age counts from the same moment, so it must not fall`,
    );
  });
}
