import type { Micros } from '#events';
import type {
  ClusterMetadata,
  ClusterSettings,
  NodeMetadata,
  NodeRegistration,
  Watermark,
} from '../state/cluster-metadata';
import type { IndexMetadata } from '../state/index-metadata';
import { withEntries, withoutKeys } from '../state/map-changes';
import type { Replica } from '../state/shard-copies';
import { type IndexReference, withIndices } from './index-events';

/** For whoever reads the log. Nothing depends on it. */
export type AssignmentCause =
  'unassigned' | 'node_left' | 'not_allowed' | 'surplus' | 'rebalance' | 'replica_started' | 'move_completed';

/** Where all the copies of one shard are from now on. */
export interface Assignment extends IndexReference {
  shard: number;
  /** The primary's. */
  node: string;
  /** Default: none. */
  replicas?: readonly Replica[];
  cause?: AssignmentCause;
}

export function clusterFormed(metadata: ClusterMetadata, facts: { cluster_uuid: string }): ClusterMetadata {
  return { ...metadata, clusterUuid: facts.cluster_uuid };
}

export function controllerElected(metadata: ClusterMetadata, facts: { controller: string }): ClusterMetadata {
  return { ...metadata, controller: facts.controller };
}

export function clusterSettingsChanged(
  metadata: ClusterMetadata,
  { persistent, transient }: ClusterSettings,
): ClusterMetadata {
  return { ...metadata, settings: { persistent, transient } };
}

export function nodeJoined(metadata: ClusterMetadata, { node }: { node: NodeRegistration }): ClusterMetadata {
  const nodes = withEntries(metadata.nodes, [[node.name, node]]);
  return { ...metadata, nodes, departures: withoutKeys(metadata.departures, [node.name]) };
}

export function nodeLeaving(metadata: ClusterMetadata, facts: { node: string }): ClusterMetadata {
  return withNode(metadata, facts.node, { leaving: true });
}

export function diskWatermarkCrossed(
  metadata: ClusterMetadata,
  facts: { node: string; watermark: Watermark | null },
): ClusterMetadata {
  return withNode(metadata, facts.node, { watermark: facts.watermark ?? undefined });
}

/**
 * The node keeps its copies until they are assigned anew, so if it comes back first, its files still serve. Its
 * replicas must then catch up again.
 */
export function nodeLeft(
  metadata: ClusterMetadata,
  { node }: { node: string },
  time: Micros,
): ClusterMetadata {
  const isThere = (replica: Replica): boolean => replica.node === node;
  const behind = [...metadata.indices.values()]
    .filter(({ replicas }) => replicas.flat().some(isThere))
    .map((index) => ({
      ...index,
      replicas: index.replicas.map((replicas) =>
        replicas.map((replica) => (isThere(replica) ? { ...replica, started: false } : replica)),
      ),
    }));
  const departure = { time, wasAnnounced: metadata.nodes.get(node)?.leaving ?? false };
  return {
    ...withIndices(metadata, behind),
    nodes: withoutKeys(metadata.nodes, [node]),
    departures: withEntries(metadata.departures, [[node, departure]]),
  };
}

export function shardsAssigned(metadata: ClusterMetadata, facts: { shards: Assignment[] }): ClusterMetadata {
  const changed = new Map<string, IndexMetadata>();
  for (const { index: name, shard, node, replicas = [] } of facts.shards) {
    const index = changed.get(name) ?? metadata.indices.get(name)!;
    const primaries = index.primaries.with(shard, node);
    changed.set(name, { ...index, primaries, replicas: index.replicas.with(shard, replicas) });
  }
  return withIndices(metadata, [...changed.values()]);
}

function withNode(metadata: ClusterMetadata, name: string, changes: Partial<NodeMetadata>): ClusterMetadata {
  const node = { ...metadata.nodes.get(name)!, ...changes };
  return { ...metadata, nodes: withEntries(metadata.nodes, [[name, node]]) };
}
