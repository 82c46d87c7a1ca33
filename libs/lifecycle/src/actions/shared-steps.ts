import { createHash } from 'node:crypto';
import type { Micros } from '#events';
import { changeOf, dataStreamOf, type IndexMetadata } from '#metadata';
import type { SettingsUpdate } from '#settings';
import { rolloverTimeOf } from '../progress/age';
import type { Situation, Step } from './action';

/** Writes that were routed to an index just before its rollover get this long to land before it is blocked. */
const STRAGGLER_GRACE: Micros = 1_000_000;

export function changeSettings(name: string, settings: SettingsUpdate): Step {
  return {
    name,
    decide: (situation) => {
      const target = { expression: situation.index.name };
      return {
        change: changeOf(situation.metadata, { type: 'update_settings', target, settings }, situation),
      };
    },
  };
}

export const checkNotWriteIndex: Step = {
  name: 'check-not-write-index',
  waitsFor({ metadata, index }) {
    const stream = dataStreamOf(metadata, index);
    if (stream?.indices.at(-1) !== index.name) return undefined;
    return {
      message: `[${index.name}] still takes the writes of the data stream [${stream.name}]`,
      advice: `POST /${stream.name}/_rollover, and give the policy's hot phase a rollover action`,
    };
  },
};

export const blockWrites: Step = {
  ...changeSettings('readonly', { 'index.blocks.write': 'true' }),
  waitsFor({ index, now }) {
    const until = (rolloverTimeOf(index) ?? -Infinity) + STRAGGLER_GRACE;
    return now < until
      ? { message: 'waiting for writes from before the rollover to land', until }
      : undefined;
  },
};

/** Whether `blockWrites` still holds. A user may have lifted the block, or moved the index past that step. */
export function isWriteBlocked({ definition }: IndexMetadata): boolean {
  return definition.settings['index.blocks.write'] === 'true';
}

/** Hexadecimal digits that keep the name of what a step makes apart from that of any other attempt. */
export function attemptOf({ id }: Situation, digits: number): string {
  return createHash('sha256').update(id).digest('hex').slice(0, digits);
}
