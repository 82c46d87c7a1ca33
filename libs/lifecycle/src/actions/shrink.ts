import { illegalArgument } from '#errors';
import { changeOf, fewestShards, type IndexMetadata, type ResizeCommand } from '#metadata';
import { parseByteSize } from '#notation';
import type { SettingsUpdate } from '#settings';
import { originOf } from '../progress/age';
import { type Action, END_OF_ACTION, type Situation, type Step } from './action';
import { awaitRelease } from './release';
import { attemptOf, blockWrites, checkNotWriteIndex, isWriteBlocked } from './shared-steps';

interface Options {
  number_of_shards?: number;
  max_primary_shard_size?: string;
  allow_write_after_shrink: boolean;
}

const FIRST_STEP = 'branch-check-prerequisites';
/** Hexadecimal digits in a copy's name that keep one attempt apart from the next. */
const ATTEMPT_DIGITS = 4;
/** Until it takes the source's place, the copy is out of reach of wildcards and of the policy. */
const WHILE_FILLING = { 'index.hidden': 'true', 'index.lifecycle.name': null };

export const shrink: Action<Options> = {
  phases: ['hot', 'warm'],
  followsRollover: true,
  parse(options) {
    const count = options.integer('number_of_shards', 1);
    const size = options.string('max_primary_shard_size');
    if ((count === undefined) === (size === undefined)) {
      throw illegalArgument('[shrink] needs exactly one of [number_of_shards] and [max_primary_shard_size]');
    }
    if (size !== undefined && parseByteSize(size, 'max_primary_shard_size') <= 0) {
      throw illegalArgument('[max_primary_shard_size] must be greater than 0');
    }
    const allowsWrites = options.boolean('allow_write_after_shrink') ?? false;
    return { number_of_shards: count, max_primary_shard_size: size, allow_write_after_shrink: allowsWrites };
  },
  steps: (options) => [chooseCount(options), checkNotWriteIndex, blockWrites, startCopy, swap(options)],
};

function chooseCount({ number_of_shards: asked, max_primary_shard_size: size }: Options): Step<number> {
  return {
    name: FIRST_STEP,
    async observe({ index }, shards) {
      if (asked !== undefined) return asked;
      const bytes = (await shards.measure(index)).reduce((total, shard) => total + shard.bytes, 0);
      return fewestShards(index, bytes, parseByteSize(size, 'max_primary_shard_size'));
    },
    decide({ index: { name, shardCount, generation } }, count) {
      // Each shard of a generation serves one of its parent's.
      if (count === shardCount || generation) return { goTo: END_OF_ACTION };
      if (shardCount % count === 0) return { notes: { shard_count: count } };
      throw illegalArgument(
        `[${name}] has ${shardCount} shards and cannot shrink to ${count}; change the policy's [number_of_shards] to a factor of ${shardCount}`,
      );
    },
  };
}

const startCopy: Step<ResizeCommand | undefined> = {
  name: 'shrink',
  // A copy made now would lie beside its source until the release.
  waitsFor: awaitRelease,
  async observe(situation, shards) {
    const { index, notes } = situation;
    if (notes.shard_count === undefined || !isWriteBlocked(index)) return undefined;
    const attempt = attemptOf(situation, ATTEMPT_DIGITS);
    const settings = { ...WHILE_FILLING, 'index.number_of_shards': String(notes.shard_count) };
    return shards.prepareResize({
      kind: 'shrink',
      source: index.name,
      newIndex: `shrink-${attempt}-${index.name}`,
      settings,
    });
  },
  decide(situation, command) {
    const change = command && changeOf(situation.metadata, { type: 'resize_index', ...command }, situation);
    if (!change) return { goTo: FIRST_STEP };
    return {
      change,
      notes: { shrink_index_name: command.newIndex, source_version: command.measured.version },
    };
  },
};

function copyOf({ metadata, notes }: Situation): IndexMetadata | undefined {
  return typeof notes.shrink_index_name === 'string'
    ? metadata.indices.get(notes.shrink_index_name)
    : undefined;
}

function swap({ allow_write_after_shrink: allowsWrites }: Options): Step {
  return {
    name: 'aliases',
    waitsFor(situation) {
      const copy = copyOf(situation);
      return copy?.filling ? { message: `copying the history to [${copy.name}]` } : awaitRelease(situation);
    },
    decide(situation) {
      const { metadata, index, notes } = situation;
      const copy = copyOf(situation);
      if (!copy) return { goTo: FIRST_STEP };
      // Under another definition the source may have taken writes, which the copy would lack.
      if (index.definition.version !== notes.source_version) {
        const target = { expression: copy.name };
        return {
          change: changeOf(metadata, { type: 'delete_indices', target }, situation),
          goTo: FIRST_STEP,
        };
      }
      const restored = Object.keys(WHILE_FILLING).map((name) => [
        name,
        index.definition.settings[name] ?? null,
      ]);
      const settings = {
        ...(Object.fromEntries(restored) as SettingsUpdate),
        ...(allowsWrites && { 'index.blocks.write': null }),
      };
      const change = changeOf(
        metadata,
        { type: 'replace_index', index: index.name, copy: copy.name, settings },
        situation,
      );
      return { change, heir: copy, origin: originOf(index) };
    },
  };
}
