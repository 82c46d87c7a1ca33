import type { IndexDefinition, Micros } from '#events';
import { horizonOf, withGenerations } from '../history/generations';
import { indexByUuid } from '../names/name-table';
import { type Alias, aliasesByName } from '../state/alias';
import type { ClusterMetadata } from '../state/cluster-metadata';
import type { Filling } from '../state/filling';
import { type Generation, type HistoryState } from '../state/history';
import type { IndexMetadata } from '../state/index-metadata';
import { withEntries, withoutKeys } from '../state/map-changes';
import type { Mount } from '../state/mount';

/** Streams are deleted right after the event, so only the last few deletions can have been cut short. */
const GRAVEYARD_SIZE = 2000;

/** How an event names an index. */
export interface IndexReference {
  index: string;
  uuid: string;
}

export interface NewIndex extends IndexReference {
  provided_name: string;
  created_at: Micros;
  routing_shards: number;
  /** One entry for each shard. */
  primaries: (string | null)[];
  definition: IndexDefinition;
  aliases: Alias[];
  filling?: Filling;
  generation?: Generation;
  /** For a copy of an index whose history has aged. */
  history?: HistoryState;
  mount?: Mount;
}

/** The new version of an index's definition, and the parts of it that changed, whole. */
export interface Redefinition extends IndexReference, Partial<IndexDefinition> {
  version: number;
}

export function referenceTo({ name, uuid }: IndexMetadata): IndexReference {
  return { index: name, uuid };
}

export function indexCreated(metadata: ClusterMetadata, facts: NewIndex): ClusterMetadata {
  return withIndices(metadata, [
    {
      name: facts.index,
      uuid: facts.uuid,
      providedName: facts.provided_name,
      createdAt: facts.created_at,
      definition: facts.definition,
      shardCount: facts.primaries.length,
      routingShards: facts.routing_shards,
      primaries: facts.primaries,
      replicas: facts.primaries.map(() => []),
      filling: facts.filling,
      generation: facts.generation,
      history: facts.history,
      mount: facts.mount,
      aliases: aliasesByName(facts.aliases),
      rollovers: new Map(),
    },
  ]);
}

export function indexFilled(metadata: ClusterMetadata, facts: IndexReference): ClusterMetadata {
  const index = metadata.indices.get(facts.index)!;
  // It has taken the events of its source's generations into its own log.
  const history = index.history && { ...index.history, pointers: undefined };
  return withIndices(metadata, [{ ...index, filling: undefined, history }]);
}

/** An index's generations go with it. Where only a generation goes, its parent's horizon moves up to its seal. */
export function indicesDeleted(
  metadata: ClusterMetadata,
  facts: { indices: IndexReference[] },
): ClusterMetadata {
  const named = facts.indices.flatMap(({ index }) => metadata.indices.get(index) ?? []);
  const aged = named.reduce(
    (next, { generation }) => (generation ? expire(next, generation) : next),
    metadata,
  );
  return withoutIndices(aged, withGenerations(metadata, named));
}

function expire(metadata: ClusterMetadata, { parent: uuid, until }: Generation): ClusterMetadata {
  const parent = indexByUuid(metadata, uuid)!;
  return withIndices(metadata, [
    { ...parent, history: { ...parent.history, horizon: Math.max(horizonOf(parent), until) } },
  ]);
}

function withoutIndices(metadata: ClusterMetadata, gone: IndexMetadata[]): ClusterMetadata {
  const names = new Set(gone.map(({ name }) => name));
  const dataStreams = [...metadata.dataStreams.values()].map((stream) => {
    const indices = stream.indices.filter((name) => !names.has(name));
    return [stream.name, { ...stream, indices }] as const;
  });
  return {
    ...metadata,
    indices: withoutKeys(metadata.indices, names),
    graveyard: [...metadata.graveyard, ...gone.map(({ uuid }) => uuid)].slice(-GRAVEYARD_SIZE),
    dataStreams: new Map(dataStreams),
  };
}

/** An index took the place of another, which is gone. `aliases` are all that it has now. */
export function indexReplaced(
  metadata: ClusterMetadata,
  facts: { old_index: IndexReference; new_index: Redefinition; aliases: Alias[] },
): ClusterMetadata {
  const old = metadata.indices.get(facts.old_index.index)!;
  const heir = metadata.indices.get(facts.new_index.index)!;
  const dataStreams = [...metadata.dataStreams.values()].map((stream) => {
    const indices = stream.indices.map((name) => (name === old.name ? heir.name : name));
    return [stream.name, { ...stream, indices }] as const;
  });
  const inherited = withIndices({ ...metadata, dataStreams: new Map(dataStreams) }, [
    { ...heir, aliases: aliasesByName(facts.aliases), rollovers: old.rollovers, generation: old.generation },
  ]);
  return withoutIndices(
    indicesRedefined(inherited, { indices: [facts.new_index] }),
    withGenerations(metadata, [old]),
  );
}

export function indicesRedefined(
  metadata: ClusterMetadata,
  facts: { indices: Redefinition[] },
  time: Micros = metadata.time,
): ClusterMetadata {
  const indices = facts.indices.map(({ index: name, uuid: _uuid, ...parts }) => {
    const index = metadata.indices.get(name)!;
    const definition = { ...index.definition, ...parts };
    const addsReplicas = replicasIn(definition) > replicasIn(index.definition);
    return { ...index, definition, ...(addsReplicas && { replicasAddedAt: time }) };
  });
  return withIndices(metadata, indices);
}

export function withIndices(metadata: ClusterMetadata, indices: IndexMetadata[]): ClusterMetadata {
  const entries = indices.map((index) => [index.name, index] as const);
  return { ...metadata, indices: withEntries(metadata.indices, entries) };
}

function replicasIn({ settings }: IndexDefinition): number {
  return Number(settings['index.number_of_replicas']);
}
