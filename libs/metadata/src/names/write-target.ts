import { resolveDateMathName } from '#dates';
import { illegalArgument } from '#errors';
import type { Micros } from '#events';
import { checkCleared } from '../access/clearance';
import { checkBlocks } from '../blocks';
import { checkNotFlooded } from '../cluster/disk';
import type { Alias } from '../state/alias';
import type { ClusterMetadata } from '../state/cluster-metadata';
import type { DataStream } from '../state/data-stream';
import { type IndexMetadata, isOpen } from '../state/index-metadata';
import { refuseSelector } from './expression';
import { indexClosed } from './name-errors';
import { namesOf, writeMemberOf } from './name-table';

const WRITE = ['write'] as const;

export interface WriteTarget {
  index: IndexMetadata;
  /** Set if the name was an alias. */
  alias?: Alias;
  /** Set if the name led to a data stream, whose write index `index` is. */
  dataStream?: DataStream;
  /** Set if the name was that of a backing index itself. */
  backs?: DataStream;
}

/** As much of a `WriteTarget` as placing a write needs. */
export interface WriteRoute {
  index: IndexMetadata;
  alias?: Pick<Alias, 'name' | 'index_routing'>;
  dataStream?: { name: string };
  backs?: { name: string };
}

export interface WriteIntent {
  op: 'index' | 'create' | 'update' | 'delete' | 'revert';
  routing?: string;
  /** Whether the write carries `if_seq_no`. */
  conditional?: boolean;
}

/**
 * The index that takes the writes to a name, or undefined if nothing has that name. Refuses a selector, an alias
 * with no write index, a closed index, a write block, and a name that the metadata is not cleared for writing to.
 */
export function resolveForWrite(
  metadata: ClusterMetadata,
  name: string,
  now: Micros,
): WriteTarget | undefined {
  refuseSelector(name);
  const plainName = resolveDateMathName(name, now);
  checkCleared(metadata, plainName, WRITE);
  const target = writeTargetOf(metadata, plainName);
  if (!target) return undefined;
  if (!isOpen(target.index)) throw indexClosed(target.index);
  checkBlocks(metadata, [target.index], 'write');
  if (target.index.generation)
    throw illegalArgument(`[${target.index.name}] is a generation of history, and is read-only`);
  checkNotFlooded(metadata, target.index);
  return target;
}

/** As `resolveForWrite`, for a plain name, and whatever the state of the index. */
export function writeTargetOf(metadata: ClusterMetadata, name: string): WriteTarget | undefined {
  const named = namesOf(metadata).get(name);
  if (!named) return undefined;
  if (named.kind === 'index') return { index: named.index, backs: named.dataStream };
  const member = named.kind === 'alias' ? writeMemberOf(named) : { target: named, alias: undefined };
  if (!member) {
    throw illegalArgument(
      `no write index is defined for alias [${name}]; mark one of its members with "is_write_index": true`,
    );
  }
  const { target, alias } = member;
  return { index: target.indices[target.indices.length - 1], alias, dataStream: target.dataStream };
}

/** Checks one write against the rules of aliases and data streams, and gives the routing that it is to use. */
export function admitWrite(
  target: WriteRoute,
  { op, routing, conditional }: WriteIntent,
): string | undefined {
  const { dataStream, backs, index } = target;
  if (dataStream && op !== 'create') {
    throw illegalArgument(
      `data stream [${dataStream.name}] only takes writes with an op_type of create; ` +
        'to change a document, address the backing index that holds it',
    );
  }
  if (dataStream && routing !== undefined) {
    throw illegalArgument(`data stream [${dataStream.name}] does not take custom routing`);
  }
  if (backs && (op === 'create' || (op === 'index' && !conditional))) {
    throw illegalArgument(
      `[${index.name}] backs the data stream [${backs.name}]: add documents through the stream, ` +
        'or replace one here with if_seq_no and if_primary_term',
    );
  }
  return documentRouting(target.alias, routing);
}

export function documentRouting(alias: WriteRoute['alias'], routing: string | undefined): string | undefined {
  if (alias?.index_routing === undefined) return routing;
  if (routing === undefined || routing === alias.index_routing) return alias.index_routing;
  throw illegalArgument(
    `alias [${alias.name}] routes documents by [${alias.index_routing}], so the request cannot route by [${routing}]`,
  );
}
