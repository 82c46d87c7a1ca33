import { type Alias, aliasesByName } from '../state/alias';
import type { ClusterMetadata } from '../state/cluster-metadata';
import type { DataStream, DataStreamLifecycle } from '../state/data-stream';
import { withEntries, withoutKeys } from '../state/map-changes';
import { aliasesChanged } from './alias-events';
import {
  indexCreated,
  type IndexReference,
  indicesDeleted,
  indicesRedefined,
  type NewIndex,
  type Redefinition,
} from './index-events';

export interface NewDataStream {
  data_stream: string;
  timestamp_field: string;
  hidden: boolean;
  aliases: Alias[];
  lifecycle?: DataStreamLifecycle;
}

export function dataStreamCreated(
  metadata: ClusterMetadata,
  facts: NewDataStream & { backing_index: NewIndex },
): ClusterMetadata {
  const stream = dataStreamFrom(facts, [facts.backing_index.index]);
  return withDataStreams(indexCreated(metadata, facts.backing_index), [stream]);
}

/** An alias became the data stream of its name. `indices` are its members, with the write index last. */
export function aliasMigrated(
  metadata: ClusterMetadata,
  facts: NewDataStream & { indices: Redefinition[] },
): ClusterMetadata {
  const names = facts.indices.map(({ index }) => index);
  const removed = names.map((target) => ({ target, alias: facts.data_stream }));
  const unaliased = aliasesChanged(metadata, { removed, added: [], deleted_indices: [] });
  return withDataStreams(indicesRedefined(unaliased, facts), [dataStreamFrom(facts, names)]);
}

export function dataStreamsModified(
  metadata: ClusterMetadata,
  facts: { data_streams: { name: string; backing_indices: string[] }[]; indices: Redefinition[] },
): ClusterMetadata {
  const streams = facts.data_streams.map(({ name, backing_indices }) => ({
    ...metadata.dataStreams.get(name)!,
    indices: backing_indices,
  }));
  return withDataStreams(indicesRedefined(metadata, facts), streams);
}

export function dataStreamLifecycleChanged(
  metadata: ClusterMetadata,
  facts: { data_streams: string[]; lifecycle: DataStreamLifecycle | null },
): ClusterMetadata {
  const lifecycle = facts.lifecycle ?? undefined;
  const streams = facts.data_streams.map((name) => ({ ...metadata.dataStreams.get(name)!, lifecycle }));
  return withDataStreams(metadata, streams);
}

export function dataStreamsDeleted(
  metadata: ClusterMetadata,
  facts: { data_streams: string[]; indices: IndexReference[] },
): ClusterMetadata {
  const dataStreams = withoutKeys(metadata.dataStreams, facts.data_streams);
  return indicesDeleted({ ...metadata, dataStreams }, facts);
}

export function withDataStreams(metadata: ClusterMetadata, streams: DataStream[]): ClusterMetadata {
  const entries = streams.map((stream) => [stream.name, stream] as const);
  return { ...metadata, dataStreams: withEntries(metadata.dataStreams, entries) };
}

export function dataStreamFrom(facts: NewDataStream, indices: string[], generation = 1): DataStream {
  return {
    name: facts.data_stream,
    timestampField: facts.timestamp_field,
    generation,
    indices,
    hidden: facts.hidden,
    aliases: aliasesByName(facts.aliases),
    lifecycle: facts.lifecycle,
  };
}
