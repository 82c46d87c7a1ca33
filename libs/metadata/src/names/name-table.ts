import type { Alias } from '../state/alias';
import type { ClusterMetadata } from '../state/cluster-metadata';
import type { DataStream } from '../state/data-stream';
import { type IndexMetadata, isHidden } from '../state/index-metadata';
import { indexNotFound } from './name-errors';

interface Entry {
  name: string;
  hidden: boolean;
  /** The concrete indices that the name stands for. */
  indices: IndexMetadata[];
}

export interface NamedIndex extends Entry {
  kind: 'index';
  index: IndexMetadata;
  /** The data stream that this index backs. */
  dataStream?: DataStream;
}

export interface NamedDataStream extends Entry {
  kind: 'data_stream';
  dataStream: DataStream;
}

export interface NamedAlias extends Entry {
  kind: 'alias';
  /** All indices, or all data streams. */
  members: AliasMember[];
}

export interface AliasMember {
  target: NamedIndex | NamedDataStream;
  alias: Alias;
}

/** Indices, data streams and aliases share one space of names. */
export type Named = NamedIndex | NamedDataStream | NamedAlias;

const nameTables = new WeakMap<
  ClusterMetadata['indices'],
  { dataStreams: ClusterMetadata['dataStreams']; names: ReadonlyMap<string, Named> }
>();
const uuidTables = new WeakMap<ClusterMetadata['indices'], ReadonlyMap<string, IndexMetadata>>();

/** What each name stands for. It is worked out once for each state of the indices and data streams. */
export function namesOf(metadata: ClusterMetadata): ReadonlyMap<string, Named> {
  const { indices, dataStreams } = metadata;
  const known = nameTables.get(indices);
  if (known?.dataStreams === dataStreams) return known.names;
  const names = buildNameTable(metadata);
  nameTables.set(indices, { dataStreams, names });
  return names;
}

/** The index of exactly this name. Throws `index_not_found_exception`, also for an alias or a data stream. */
export function indexNamed({ indices }: ClusterMetadata, name: string): IndexMetadata {
  const index = indices.get(name);
  if (!index) throw indexNotFound(name);
  return index;
}

export function indexByUuid({ indices }: ClusterMetadata, uuid: string): IndexMetadata | undefined {
  let uuids = uuidTables.get(indices);
  if (!uuids) {
    uuids = new Map([...indices.values()].map((index) => [index.uuid, index]));
    uuidTables.set(indices, uuids);
  }
  return uuids.get(uuid);
}

/** The data stream that an index backs. */
export function dataStreamOf(metadata: ClusterMetadata, index: IndexMetadata): DataStream | undefined {
  const named = namesOf(metadata).get(index.name);
  return named?.kind === 'index' ? named.dataStream : undefined;
}

export function aliasesOf(target: NamedIndex | NamedDataStream): ReadonlyMap<string, Alias> {
  return target.kind === 'index' ? target.index.aliases : target.dataStream.aliases;
}

/** The member that takes an alias's writes: the one so marked, or an index that is its only member. */
export function writeMemberOf({ members }: NamedAlias): AliasMember | undefined {
  const marked = members.find(({ alias }) => alias.is_write_index);
  if (marked || members.length > 1) return marked;
  const [only] = members;
  return only.target.kind === 'index' && only.alias.is_write_index === undefined ? only : undefined;
}

function buildNameTable(metadata: ClusterMetadata): Map<string, Named> {
  const targets = new Map<string, NamedIndex | NamedDataStream>();
  for (const [name, index] of metadata.indices) {
    targets.set(name, { kind: 'index', name, hidden: isHidden(index), indices: [index], index });
  }
  for (const [name, dataStream] of metadata.dataStreams) {
    const backing = dataStream.indices.map((index) => targets.get(index) as NamedIndex);
    for (const entry of backing) entry.dataStream = dataStream;
    const indices = backing.map(({ index }) => index);
    targets.set(name, { kind: 'data_stream', name, hidden: dataStream.hidden, indices, dataStream });
  }

  const aliases = new Map<string, NamedAlias>();
  for (const target of targets.values()) {
    for (const [name, alias] of aliasesOf(target)) {
      const hidden = alias.is_hidden ?? false;
      const entry = aliases.get(name) ?? { kind: 'alias', name, hidden, indices: [], members: [] };
      entry.indices.push(...target.indices);
      entry.members.push({ target, alias });
      aliases.set(name, entry);
    }
  }
  return new Map<string, Named>([...targets, ...aliases]);
}
