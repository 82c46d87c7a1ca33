import type { Micros } from '#events';
import type { ClusterMetadata } from '../state/cluster-metadata';
import { type IndexMetadata, shardsOf } from '../state/index-metadata';
import { copiesOfShard, moveFrom } from '../state/shard-copies';
import { replicaDelayOf } from './allocation/repair';
import { replicaCountOf } from './allocation/replica-count';

/** From best to worst. */
export const HEALTH_STATUSES = ['green', 'yellow', 'red'] as const;
export type HealthStatus = (typeof HEALTH_STATUSES)[number];

/** What the data nodes have said of their copies. */
export interface NodeReports {
  /** When they were asked. */
  time: Micros;
  /** Nothing if the node has not answered. */
  of(
    node: string,
    uuid: string,
    shard: number,
  ): { state: 'started' | 'initializing' | 'failed'; failure?: string } | undefined;
}

export interface UnassignedInfo {
  reason: 'INDEX_CREATED' | 'REPLICA_ADDED' | 'NODE_LEFT' | 'ALLOCATION_FAILED';
  at: Micros;
  details?: string;
  lostNode?: string;
  /** Whether its node is still waited for. */
  isDelayed?: boolean;
}

/** A copy that a shard is meant to have, whether or not a node holds it. */
export interface ShardCopyState {
  index: IndexMetadata;
  shard: number;
  isPrimary: boolean;
  state: 'STARTED' | 'RELOCATING' | 'INITIALIZING' | 'UNASSIGNED';
  node: string | null;
  relocatingTo?: string;
  unassigned?: UnassignedInfo;
}

/** Counts of shard copies. One that is relocating is active too. */
export interface Health {
  status: HealthStatus;
  activePrimaries: number;
  active: number;
  relocating: number;
  initializing: number;
  unassigned: number;
  delayed: number;
}

export interface IndexHealth extends Health {
  index: IndexMetadata;
  replicas: number;
  shards: Health[];
}

/** The primary, and then the replicas. */
export function copyStatesOf(
  metadata: ClusterMetadata,
  index: IndexMetadata,
  shard: number,
  reports: NodeReports,
): ShardCopyState[] {
  const copies = copiesOfShard(index, shard);
  const stateOf = (isPrimary: boolean, node: string | null, hasCaughtUp: boolean): ShardCopyState => {
    const copy = { index, shard, isPrimary };
    const report = node === null ? undefined : reports.of(node, index.uuid, shard);
    if (!report || report.state === 'failed') {
      const unassigned: UnassignedInfo = report
        ? { reason: 'ALLOCATION_FAILED', at: reports.time, details: `on node [${node}]: ${report.failure}` }
        : whyUnassigned(metadata, copy, node, reports.time);
      return { ...copy, state: 'UNASSIGNED', node: null, unassigned };
    }
    if (report.state === 'initializing' || !hasCaughtUp) return { ...copy, state: 'INITIALIZING', node };
    const relocatingTo = moveFrom(copies, node)?.node;
    return { ...copy, state: relocatingTo === undefined ? 'STARTED' : 'RELOCATING', node, relocatingTo };
  };
  const placed = copies.replicas.filter(({ replaces }) => replaces === undefined);
  const missing = Math.max(0, replicaCountOf(metadata, index) - placed.length);
  return [
    stateOf(true, copies.primary, true),
    ...placed.map(({ node, started }) => stateOf(false, node, started)),
    ...Array.from({ length: missing }, () => stateOf(false, null, false)),
  ];
}

export function indexHealthOf(
  metadata: ClusterMetadata,
  index: IndexMetadata,
  reports: NodeReports,
): IndexHealth {
  const shards = shardsOf(index).map((shard) =>
    totalHealth(copyStatesOf(metadata, index, shard, reports).map(healthOf)),
  );
  return { ...totalHealth(shards), index, replicas: replicaCountOf(metadata, index), shards };
}

export function totalHealth(parts: readonly Health[]): Health {
  const sum = (count: Exclude<keyof Health, 'status'>) =>
    parts.reduce((total, part) => total + part[count], 0);
  return {
    status: HEALTH_STATUSES.findLast((status) => parts.some((part) => part.status === status)) ?? 'green',
    activePrimaries: sum('activePrimaries'),
    active: sum('active'),
    relocating: sum('relocating'),
    initializing: sum('initializing'),
    unassigned: sum('unassigned'),
    delayed: sum('delayed'),
  };
}

function healthOf({ state, isPrimary, unassigned }: ShardCopyState): Health {
  const isActive = state === 'STARTED' || state === 'RELOCATING';
  return {
    status: isActive ? 'green' : isPrimary ? 'red' : 'yellow',
    activePrimaries: Number(isActive && isPrimary),
    active: Number(isActive),
    relocating: Number(state === 'RELOCATING'),
    initializing: Number(state === 'INITIALIZING'),
    unassigned: Number(state === 'UNASSIGNED'),
    delayed: Number(unassigned?.isDelayed ?? false),
  };
}

function whyUnassigned(
  metadata: ClusterMetadata,
  { index, isPrimary }: Pick<ShardCopyState, 'index' | 'isPrimary'>,
  node: string | null,
  now: Micros,
): UnassignedInfo {
  if (node === null) {
    const addedAt = isPrimary ? undefined : index.replicasAddedAt;
    return addedAt === undefined
      ? { reason: 'INDEX_CREATED', at: index.createdAt }
      : { reason: 'REPLICA_ADDED', at: addedAt };
  }
  const at = metadata.departures.get(node)?.time;
  if (at === undefined) return { reason: 'NODE_LEFT', at: now, details: `node [${node}] does not answer` };
  const delay = replicaDelayOf(index.definition.settings);
  return {
    reason: 'NODE_LEFT',
    at,
    details: `node [${node}] has left`,
    lostNode: node,
    isDelayed: !isPrimary && now < at + delay * 1000,
  };
}
