import type { Action } from './action';
import { changeSettings } from './shared-steps';

/** A null priority removes the setting. */
export const setPriority: Action<{ priority: number | null }> = {
  phases: ['hot', 'warm', 'cold'],
  parse(options) {
    if (!Object.hasOwn(options.json, 'priority')) options.missing('priority');
    return { priority: options.integer('priority', 0) ?? null };
  },
  steps: ({ priority }) => [
    changeSettings('set_priority', { 'index.priority': priority?.toString() ?? null }),
  ],
};
