import type { IndexDefinition, Micros, Settings } from '#events';
import type { NewDataStream } from '../events/data-stream-events';
import { horizonOf, pointersOf } from '../history/generations';
import type { Alias } from '../state/alias';
import type { ClusterMetadata } from '../state/cluster-metadata';
import type { DataStream } from '../state/data-stream';
import type { Generation, HistoryState } from '../state/history';
import type { IndexMetadata, RolloverRecord } from '../state/index-metadata';
import { withEntries } from '../state/map-changes';
import type { Mount } from '../state/mount';
import type { RunningSnapshot } from '../state/repository';

/** The maps of plain data that belong to the global state, by their names in a snapshot. */
const GLOBAL_MAPS = {
  component_templates: 'componentTemplates',
  index_templates: 'indexTemplates',
  legacy_templates: 'legacyTemplates',
  lifecycle_policies: 'lifecyclePolicies',
  snapshot_policies: 'snapshotPolicies',
} as const;

type GlobalMapName = keyof typeof GLOBAL_MAPS;

/** Here and below, the field names are those in a repository and in the log. */
export interface GlobalState extends Partial<Record<GlobalMapName, [string, unknown][]>> {
  persistent: Settings;
}

export interface SavedIndex {
  index: string;
  uuid: string;
  provided_name: string;
  created_at: Micros;
  routing_shards: number;
  definition: IndexDefinition;
  aliases: Alias[];
  /** By the name of the alias or data stream. */
  rollovers: [string, { time: Micros; met_conditions: RolloverRecord['metConditions'] }][];
  /** The snapshot then has only this pointer, and no file of the index. */
  mount?: Mount;
  /** Set if it is a part of another index, and is restored as that. */
  generation?: Generation;
  history?: Omit<HistoryState, 'last'>;
}

export interface SavedDataStream extends NewDataStream {
  generation: number;
  backing_indices: string[];
}

/** What a snapshot keeps of the metadata. */
export interface SavedMetadata {
  indices: SavedIndex[];
  data_streams: SavedDataStream[];
  global_state?: GlobalState;
}

/** `metadata` is that in which the snapshot started. */
export function saveMetadata(metadata: ClusterMetadata, snapshot: RunningSnapshot): SavedMetadata {
  const names = new Set(snapshot.indices.map(({ index }) => index));
  return {
    indices: [...names].map((name) => saveIndex(metadata, metadata.indices.get(name)!)),
    data_streams: snapshot.data_streams.map((name) => saveDataStream(metadata.dataStreams.get(name)!, names)),
    global_state: snapshot.include_global_state ? saveGlobalState(metadata) : undefined,
  };
}

/** What is restored replaces what has its name, and the rest stays. */
export function withGlobalState(metadata: ClusterMetadata, state: GlobalState): ClusterMetadata {
  const maps = Object.entries(GLOBAL_MAPS).map(([name, key]) => {
    return [key, withEntries<unknown>(metadata[key], state[name as GlobalMapName] ?? [])] as const;
  });
  const persistent = { ...metadata.settings.persistent, ...state.persistent };
  return { ...metadata, ...Object.fromEntries(maps), settings: { ...metadata.settings, persistent } };
}

export function saveIndex(metadata: ClusterMetadata, index: IndexMetadata): SavedIndex {
  return {
    index: index.name,
    uuid: index.uuid,
    provided_name: index.providedName,
    created_at: index.createdAt,
    routing_shards: index.routingShards,
    definition: index.definition,
    aliases: [...index.aliases.values()],
    rollovers: [...index.rollovers].map(([target, { time, metConditions }]) => [
      target,
      { time, met_conditions: metConditions },
    ]),
    mount: index.mount,
    generation: index.generation,
    history: index.history && { horizon: horizonOf(index), pointers: pointersOf(metadata, index) },
  };
}

function saveDataStream(stream: DataStream, saved: ReadonlySet<string>): SavedDataStream {
  return {
    data_stream: stream.name,
    timestamp_field: stream.timestampField,
    hidden: stream.hidden,
    aliases: [...stream.aliases.values()],
    lifecycle: stream.lifecycle,
    generation: stream.generation,
    backing_indices: stream.indices.filter((name) => saved.has(name)),
  };
}

function saveGlobalState(metadata: ClusterMetadata): GlobalState {
  const maps = Object.entries(GLOBAL_MAPS).map(([name, key]) => [name, [...metadata[key]]] as const);
  return { ...Object.fromEntries(maps), persistent: metadata.settings.persistent };
}
