import {
  applyChange,
  type Change,
  changeOf,
  type Command,
  dataStreamOf,
  pinsOf,
  referenceTo,
  type SnapshotReference,
} from '#metadata';
import type { Action, Situation, Step } from './action';
import { awaitExpiry } from './release';

function deletion(withSnapshot: boolean): Step {
  return {
    name: 'delete',
    waitsFor: awaitExpiry,
    decide: (situation) => ({ change: deletionOf(situation, withSnapshot) }),
  };
}

function deletionOf(situation: Situation, withSnapshot: boolean): Change | undefined {
  const { metadata, index } = situation;
  const stream = dataStreamOf(metadata, index);
  // As in Elasticsearch, a data stream goes with its only index.
  const streams = stream?.indices.length === 1 ? [stream.name] : [];
  const command: Command =
    streams.length > 0
      ? { type: 'delete_data_streams', streams: { expression: streams[0] } }
      : { type: 'delete_indices', target: { expression: index.name } };
  const change = changeOf(metadata, command, situation);
  const snapshot = withSnapshot && change ? ownSnapshotOf(situation, change) : undefined;
  if (!snapshot) return change;
  return {
    type: 'mount_deleted',
    indices: [referenceTo(index)],
    data_streams: streams,
    snapshots: [snapshot],
  };
}

/** The snapshot that lifecycle took for this index, unless something else has come to need it. */
function ownSnapshotOf(
  { metadata, index: { mount }, now }: Situation,
  deletion: Change,
): SnapshotReference | undefined {
  if (!mount?.owns_snapshot) return undefined;
  const { repository, snapshot, uuid } = mount;
  const isNeeded = pinsOf(applyChange(metadata, deletion, now)).some((pin) => pin.snapshot.uuid === uuid);
  return isNeeded ? undefined : { repository, snapshot, uuid };
}

export const deleteIndex: Action<{ delete_searchable_snapshot: boolean }> = {
  phases: ['delete'],
  parse: (options) => ({ delete_searchable_snapshot: options.boolean('delete_searchable_snapshot') ?? true }),
  steps: (options) => [deletion(options.delete_searchable_snapshot)],
};
