import type { Micros } from '#events';
import {
  type GlobalState,
  type SavedDataStream,
  type SavedIndex,
  withGlobalState,
} from '../snapshots/saved-metadata';
import type { ClusterMetadata } from '../state/cluster-metadata';
import type { RolloverRecord } from '../state/index-metadata';
import type { SnapshotReference } from '../state/repository';
import { dataStreamFrom, withDataStreams } from './data-stream-events';
import {
  indexCreated,
  type IndexReference,
  indicesDeleted,
  type NewIndex,
  withIndices,
} from './index-events';
import { withSchedulesResumed } from './snapshot-policy-events';

export interface RestoredIndex extends NewIndex, Pick<SavedIndex, 'rollovers'> {}

export interface Restoration extends SnapshotReference {
  indices: RestoredIndex[];
  /** The closed indices whose names those take. */
  deleted_indices: IndexReference[];
  data_streams: SavedDataStream[];
  global_state?: GlobalState;
}

export function restoreStarted(metadata: ClusterMetadata, facts: Restoration, time: Micros): ClusterMetadata {
  // A backing index that is restored over keeps its place in its stream.
  let next = {
    ...indicesDeleted(metadata, { indices: facts.deleted_indices }),
    dataStreams: metadata.dataStreams,
  };
  for (const restored of facts.indices) {
    next = indexCreated(next, restored);
    next = withIndices(next, [{ ...next.indices.get(restored.index)!, rollovers: rolloversOf(restored) }]);
  }
  const streams = facts.data_streams.map((saved) =>
    dataStreamFrom(saved, saved.backing_indices, saved.generation),
  );
  next = withDataStreams(next, streams);
  return facts.global_state ? withSchedulesResumed(withGlobalState(next, facts.global_state), time) : next;
}

function rolloversOf({ rollovers }: RestoredIndex): Map<string, RolloverRecord> {
  return new Map(
    rollovers.map(([target, { time, met_conditions }]) => [target, { time, metConditions: met_conditions }]),
  );
}

export function restoreFailed(
  metadata: ClusterMetadata,
  { index: name, failure }: IndexReference & { failure: string },
): ClusterMetadata {
  const index = metadata.indices.get(name)!;
  const primaries = index.primaries.map(() => null);
  return withIndices(metadata, [{ ...index, primaries, filling: { ...index.filling!, failure } }]);
}
