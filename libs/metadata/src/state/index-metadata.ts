import type { IndexDefinition, Micros } from '#events';
import type { Alias } from './alias';
import type { Filling } from './filling';
import { type Generation, type HistoryState, type Trim } from './history';
import type { Mount } from './mount';
import type { LifecycleState } from './lifecycle';
import type { Replica } from './shard-copies';

/** The last time that an alias or data stream rolled over from an index. */
export interface RolloverRecord {
  time: Micros;
  /** Each condition that held, with its threshold as the user wrote it. */
  metConditions: Readonly<Record<string, string | number>>;
}

export interface IndexMetadata {
  readonly name: string;
  readonly uuid: string;
  /** The name as it was asked for, with any date math unresolved. */
  readonly providedName: string;
  readonly createdAt: Micros;
  readonly definition: IndexDefinition;
  readonly shardCount: number;
  /** The size of the hash space that routing divides among the shards: a multiple of `shardCount`. */
  readonly routingShards: number;
  /** For each shard, the node that hosts its writer, or null while it has none. */
  readonly primaries: readonly (string | null)[];
  /** For each shard, its other copies. */
  readonly replicas: readonly (readonly Replica[])[];
  /** When `index.number_of_replicas` was last raised. */
  readonly replicasAddedAt?: Micros;
  /** Until each of its shards has the events that it begins with. */
  readonly filling?: Filling;
  /** Set if its shards lie in a snapshot. It then has no log, and takes no writes. */
  readonly mount?: Mount;
  /** Set if it holds some of another index's history. */
  readonly generation?: Generation;
  readonly history?: HistoryState;
  readonly trim?: Trim;
  readonly aliases: ReadonlyMap<string, Alias>;
  /** By the name of the alias or data stream. */
  readonly rollovers: ReadonlyMap<string, RolloverRecord>;
  /** From when it enters the first phase of a policy. */
  readonly lifecycle?: LifecycleState;
}

export function isOpen(index: IndexMetadata): boolean {
  return index.definition.state === 'open';
}

export function isHidden(index: IndexMetadata): boolean {
  return index.definition.settings['index.hidden'] === 'true';
}

/** The numbers of the index's shards. */
export function shardsOf(index: IndexMetadata): number[] {
  return Array.from({ length: index.shardCount }, (_, shard) => shard);
}
