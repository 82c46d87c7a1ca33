import type { Action } from './action';
import { blockWrites, checkNotWriteIndex } from './shared-steps';

export const readOnly: Action = {
  phases: ['hot', 'warm', 'cold'],
  followsRollover: true,
  parse: () => ({}),
  steps: () => [checkNotWriteIndex, blockWrites],
};
