import type { ClusterMetadata, ClusterSettings } from '../state/cluster-metadata';

export function clusterFormed(metadata: ClusterMetadata, facts: { cluster_uuid: string }): ClusterMetadata {
  return { ...metadata, clusterUuid: facts.cluster_uuid };
}

export function clusterSettingsChanged(
  metadata: ClusterMetadata,
  { persistent, transient }: ClusterSettings,
): ClusterMetadata {
  return { ...metadata, settings: { persistent, transient } };
}
