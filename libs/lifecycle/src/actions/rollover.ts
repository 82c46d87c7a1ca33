import { illegalArgument } from '#errors';
import type { Micros } from '#events';
import {
  changeOf,
  type ClusterMetadata,
  dataStreamOf,
  type IndexFigures,
  type IndexMetadata,
  judgeRollover,
  parseRolloverConditions,
  type RolloverConditions,
  writeTargetOf,
} from '#metadata';
import { INDEX_SETTINGS } from '#settings';
import { isPaused, policyOf } from '../policies/governing-policy';
import type { Action, Outcome, Situation, Step, Wait } from './action';
import { conditionsInForce, nextAgeOf } from './rollover-conditions';
import { changeSettings } from './shared-steps';

const INDEXING_COMPLETE = 'index.lifecycle.indexing_complete';
const LAST_STEP = 'set-indexing-complete';

type Shards = IndexFigures['shards'];

export const rollover: Action<RolloverConditions> = {
  phases: ['hot'],
  parse(options) {
    const given = options.remainingKeys().filter((name) => options.value(name) !== undefined);
    if (given.length === 0)
      throw illegalArgument('[rollover] needs at least one max_* condition, such as [max_age]');
    return parseRolloverConditions(Object.fromEntries(given.map((name) => [name, options.json[name]])));
  },
  steps: (conditions) => [
    checkReady(conditions),
    attempt,
    changeSettings(LAST_STEP, { [INDEXING_COMPLETE]: 'true' }),
  ],
};

function checkReady(conditions: RolloverConditions): Step<Shards> {
  const waitFor = ({ metadata, index, now }: Situation): Wait => {
    const listed = Object.entries(conditionsInForce(metadata, conditions)).map(
      ([name, limit]) => `${name}: ${limit}`,
    );
    return {
      message: `waiting for one max_* condition and every min_* condition of [${listed.join(', ')}]`,
      until: nextAgeOf(conditions, index.createdAt, now),
    };
  };
  return {
    name: 'check-rollover-ready',
    observe: ({ index }, shards) => shards.measure(index),
    describe: waitFor,
    decide(situation, shards) {
      const { metadata, index, now } = situation;
      if (targetOf(situation) === undefined) return passOver(situation);
      const { due, met } = judgeRollover(
        conditionsInForce(metadata, conditions),
        figuresOf(index, shards, now),
      );
      return due ? { notes: { met_conditions: met } } : waitFor(situation);
    },
  };
}

const attempt: Step = {
  name: 'attempt-rollover',
  decide(situation) {
    const name = targetOf(situation);
    if (name === undefined) return passOver(situation);
    const metConditions = situation.notes.met_conditions as RolloverConditions | undefined;
    return { change: changeOf(situation.metadata, { type: 'roll_over', name, metConditions }, situation) };
  },
};

/** An index that was only declared complete has no rollover, so its ages count from now. */
function passOver({ metadata, index, now }: Situation): Outcome {
  const isDeclared = index.rollovers.size === 0 && !dataStreamOf(metadata, index);
  return { goTo: LAST_STEP, origin: isDeclared ? now : undefined };
}

/** The alias or data stream to roll over, or undefined if it has moved on from this index already. */
function targetOf({ metadata, index }: Situation): string | undefined {
  const stream = dataStreamOf(metadata, index);
  if (stream) return stream.indices.at(-1) === index.name ? stream.name : undefined;
  const { settings } = index.definition;
  const alias = INDEX_SETTINGS.text(settings, 'index.lifecycle.rollover_alias');
  const isComplete = INDEX_SETTINGS.flag(settings, INDEXING_COMPLETE);
  const isWriteIndex =
    !!alias &&
    index.aliases.has(alias) &&
    index.aliases.get(alias)!.is_write_index !== false &&
    writeTargetOf(metadata, alias)?.index === index;
  if (isWriteIndex && !isComplete) return alias;
  if (isWriteIndex) {
    throw illegalArgument(
      `[${index.name}] has [${INDEXING_COMPLETE}] but is still the write index of [${alias}]; POST /${alias}/_rollover, or set that to false`,
    );
  }
  if (isComplete || (alias && index.rollovers.has(alias))) return undefined;
  if (!alias) {
    throw illegalArgument(
      `setting [index.lifecycle.rollover_alias] for index [${index.name}] is empty or not defined; name the alias that takes its writes with PUT /${index.name}/_settings`,
    );
  }
  throw illegalArgument(
    `[${index.name}] is not the write index of its [index.lifecycle.rollover_alias] [${alias}]; ` +
      `PUT /${index.name}/_alias/${alias} with {"is_write_index": true}, or set [${INDEXING_COMPLETE}] to go on without a rollover`,
  );
}

function figuresOf(index: IndexMetadata, shards: Shards, now: Micros): IndexFigures {
  return { ageMs: Math.max(0, now - index.createdAt) / 1000, shards };
}

/** The conditions under which lifecycle will roll over from an index, if that still lies ahead. */
export function pendingRolloverOf(
  metadata: ClusterMetadata,
  index: IndexMetadata,
): RolloverConditions | undefined {
  const stored = policyOf(metadata, index);
  if (!stored) return undefined;
  const { lifecycle: state } = index;
  const definition = state ? state.execution.definition : stored.policy.phases.hot;
  const conditions = definition?.actions.rollover as RolloverConditions | undefined;
  const isPast = state && !['set_priority', 'rollover'].includes(state.step.action);
  return isPast || state?.step.name === LAST_STEP ? undefined : conditions;
}

/**
 * Whether the index would roll over now if each of its shards were like this one. For an index of one shard that is
 * the whole truth.
 */
export function isNearRollover(
  metadata: ClusterMetadata,
  index: IndexMetadata,
  shard: Shards[number],
  now: Micros,
): boolean {
  const conditions = pendingRolloverOf(metadata, index);
  if (!conditions || index.lifecycle?.failure || isPaused(metadata, index)) return false;
  const shards = index.primaries.map(() => shard);
  return judgeRollover(conditionsInForce(metadata, conditions), figuresOf(index, shards, now)).due;
}
