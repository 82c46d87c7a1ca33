import type { Action } from './action';

/** No index follows another cluster's, so there is never anything to undo. */
export const unfollow: Action = {
  phases: ['hot', 'warm', 'cold', 'frozen'],
  parse: () => ({}),
  steps: () => [],
};

/** It does nothing in Elasticsearch 8 either. */
export const freeze: Action = { phases: ['cold'], parse: () => ({}), steps: () => [] };
