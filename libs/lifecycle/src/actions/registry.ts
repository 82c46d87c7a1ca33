import type { Action } from './action';
import { allocate } from './allocate';
import { deleteIndex } from './delete';
import { forceMerge } from './force-merge';
import { migrate } from './migrate';
import { readOnly } from './read-only';
import { rollover } from './rollover';
import { searchableSnapshot } from './searchable-snapshot';
import { setPriority } from './set-priority';
import { shrink } from './shrink';
import { waitForSnapshot } from './wait-for-snapshot';
import { freeze, unfollow } from './without-effect';

/** Every action, in the order in which a phase takes them. */
export const ACTIONS: ReadonlyMap<string, Action> = new Map<string, Action>([
  ['set_priority', setPriority],
  ['unfollow', unfollow],
  ['rollover', rollover],
  ['readonly', readOnly],
  ['allocate', allocate],
  ['migrate', migrate],
  ['shrink', shrink],
  ['forcemerge', forceMerge],
  ['searchable_snapshot', searchableSnapshot],
  ['freeze', freeze],
  ['wait_for_snapshot', waitForSnapshot],
  ['delete', deleteIndex],
]);

/** Elasticsearch's other actions, which are refused by name. */
export const UNSUPPORTED_ACTIONS = ['downsample'];
