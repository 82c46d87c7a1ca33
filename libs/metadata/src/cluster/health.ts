import { INDEX_SETTINGS } from '#settings';
import type { ClusterMetadata } from '../state/cluster-metadata';
import { type IndexMetadata, shardsOf } from '../state/index-metadata';

/** From best to worst. */
export const HEALTH_STATUSES = ['green', 'yellow', 'red'] as const;
export type HealthStatus = (typeof HEALTH_STATUSES)[number];

/** What a shard's node says of it. A shard whose node is gone, or does not answer, is unassigned. */
export type ShardState = 'started' | 'initializing' | 'failed' | 'unassigned';

/** Counts of shard copies. */
export interface Health {
  status: HealthStatus;
  activePrimaries: number;
  active: number;
  initializing: number;
  unassigned: number;
}

export interface IndexHealth extends Health {
  index: IndexMetadata;
  replicas: number;
  shards: Health[];
}

/** How many replicas each shard is meant to have, with `index.auto_expand_replicas` worked out. */
export function replicaCountOf(
  metadata: ClusterMetadata,
  { definition: { settings } }: IndexMetadata,
): number {
  const range = INDEX_SETTINGS.text(settings, 'index.auto_expand_replicas')!;
  if (range === 'false') return INDEX_SETTINGS.number(settings, 'index.number_of_replicas');
  const [min, max] = range.split('-').map((bound) => (bound === 'all' ? Infinity : Number(bound)));
  return Math.max(min, Math.min(max, metadata.nodes.size - 1));
}

export function indexHealthOf(
  metadata: ClusterMetadata,
  index: IndexMetadata,
  stateOf: (shard: number) => ShardState,
): IndexHealth {
  const replicas = replicaCountOf(metadata, index);
  const shards = shardsOf(index).map((shard) => shardHealthOf(stateOf(shard), replicas));
  return { ...totalHealth(shards), index, replicas, shards };
}

export function totalHealth(parts: readonly Health[]): Health {
  const sum = (count: Exclude<keyof Health, 'status'>) =>
    parts.reduce((total, part) => total + part[count], 0);
  return {
    status: HEALTH_STATUSES.findLast((status) => parts.some((part) => part.status === status)) ?? 'green',
    activePrimaries: sum('activePrimaries'),
    active: sum('active'),
    initializing: sum('initializing'),
    unassigned: sum('unassigned'),
  };
}

/** Only primaries are placed, so each replica counts as unassigned. */
function shardHealthOf(primary: ShardState, replicas: number): Health {
  const active = primary === 'started' ? 1 : 0;
  const initializing = primary === 'initializing' ? 1 : 0;
  const unassigned = 1 + replicas - active - initializing;
  const status = active === 0 ? 'red' : unassigned > 0 ? 'yellow' : 'green';
  return { status, activePrimaries: active, active, initializing, unassigned };
}
