import type { ClusterMetadata, ClusterSettings, NodeMetadata } from '../state/cluster-metadata';
import type { IndexMetadata } from '../state/index-metadata';
import { withEntries, withoutKeys } from '../state/map-changes';
import { type IndexReference, withIndices } from './index-events';

export interface Assignment extends IndexReference {
  shard: number;
  node: string;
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

export function nodeJoined(metadata: ClusterMetadata, { node }: { node: NodeMetadata }): ClusterMetadata {
  return { ...metadata, nodes: withEntries(metadata.nodes, [[node.name, node]]) };
}

/** The node keeps its shards until they are assigned anew, so if it comes back first, its files still serve. */
export function nodeLeft(metadata: ClusterMetadata, facts: { node: string }): ClusterMetadata {
  return { ...metadata, nodes: withoutKeys(metadata.nodes, [facts.node]) };
}

export function shardsAssigned(metadata: ClusterMetadata, facts: { shards: Assignment[] }): ClusterMetadata {
  const changed = new Map<string, IndexMetadata>();
  for (const { index: name, shard, node } of facts.shards) {
    const index = changed.get(name) ?? metadata.indices.get(name)!;
    changed.set(name, { ...index, primaries: index.primaries.with(shard, node) });
  }
  return withIndices(metadata, [...changed.values()]);
}
