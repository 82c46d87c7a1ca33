import { TIER_PREFERENCE } from '#metadata';
import type { Action } from './action';
import { awaitPlacement } from './placement';
import { changeSettings } from './shared-steps';

/** A phase that may have this action and does not name it is given it. */
export const migrate: Action<{ enabled: boolean }> = {
  phases: ['warm', 'cold'],
  parse: (options) => ({ enabled: options.boolean('enabled') ?? true }),
  steps({ enabled }, phase) {
    if (!enabled) return [];
    const tiers = phase === 'warm' ? 'data_warm,data_hot' : 'data_cold,data_warm,data_hot';
    return [
      changeSettings('migrate', { [TIER_PREFERENCE]: tiers }),
      { name: 'check-migration', waitsFor: awaitPlacement },
    ];
  },
};
