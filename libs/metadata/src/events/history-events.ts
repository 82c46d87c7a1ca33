import type { Micros } from '#events';
import type { ClusterMetadata } from '../state/cluster-metadata';
import type { Generation, Trim } from '../state/history';
import type { RolloverRecord } from '../state/index-metadata';
import { indexCreated, type IndexReference, type NewIndex, withIndices } from './index-events';

export function historyRolledOver(
  metadata: ClusterMetadata,
  facts: IndexReference & {
    new_index: NewIndex & { generation: Generation };
    met_conditions: RolloverRecord['metConditions'];
  },
  time: Micros,
): ClusterMetadata {
  const created = indexCreated(metadata, facts.new_index);
  const parent = created.indices.get(facts.index)!;
  const { number, until } = facts.new_index.generation;
  // A policy's ages count from this record, as they do for any index that was rolled over.
  const rollovers = new Map([[parent.name, { time, metConditions: facts.met_conditions }]]);
  return withIndices(created, [
    { ...parent, history: { horizon: 0, ...parent.history, last: { number, until } } },
    { ...created.indices.get(facts.new_index.index)!, rollovers },
  ]);
}

export function logTrimmed(
  metadata: ClusterMetadata,
  facts: IndexReference & { trim: Trim },
): ClusterMetadata {
  return withIndices(metadata, [{ ...metadata.indices.get(facts.index)!, trim: facts.trim }]);
}
