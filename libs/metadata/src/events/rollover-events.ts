import type { Micros } from '#events';
import type { Alias } from '../state/alias';
import type { ClusterMetadata } from '../state/cluster-metadata';
import type { RolloverRecord } from '../state/index-metadata';
import { withEntries, withoutKeys } from '../state/map-changes';
import { withDataStreams } from './data-stream-events';
import { indexCreated, type IndexReference, type NewIndex, withIndices } from './index-events';

export interface Rollover {
  /** The alias or data stream. */
  target: string;
  old_index: IndexReference;
  new_index: NewIndex;
  met_conditions: RolloverRecord['metConditions'];
  /** Present if the old index stays in the alias. */
  old_alias?: Alias;
  /** Present if the target is a data stream. */
  generation?: number;
}

export function rolledOver(metadata: ClusterMetadata, facts: Rollover, time: Micros): ClusterMetadata {
  const { target, old_alias: alias, generation } = facts;
  const old = metadata.indices.get(facts.old_index.index)!;
  const retired = {
    ...old,
    aliases: alias ? withEntries(old.aliases, [[target, alias]]) : withoutKeys(old.aliases, [target]),
    rollovers: withEntries(old.rollovers, [[target, { time, metConditions: facts.met_conditions }]]),
  };
  const next = indexCreated(withIndices(metadata, [retired]), facts.new_index);
  if (generation === undefined) return next;
  const stream = metadata.dataStreams.get(target)!;
  return withDataStreams(next, [
    { ...stream, generation, indices: [...stream.indices, facts.new_index.index] },
  ]);
}
