import type { Settings } from '#events';
import { INDEX_SETTINGS } from '#settings';
import { type ClusterMetadata, clusterSettingsOf, type NodeMetadata } from '../../state/cluster-metadata';
import type { IndexMetadata } from '../../state/index-metadata';
import { filterAgainst } from './filters';
import { tierAgainst } from './tiers';

/** How many replicas each shard is meant to have. `index.auto_expand_replicas` counts the nodes that may hold one. */
export function replicaCountOf(
  metadata: ClusterMetadata,
  { definition: { settings } }: IndexMetadata,
): number {
  const range = INDEX_SETTINGS.text(settings, 'index.auto_expand_replicas')!;
  if (range === 'false') return INDEX_SETTINGS.number(settings, 'index.number_of_replicas');
  const [min, max] = range.split('-').map((bound) => (bound === 'all' ? Infinity : Number(bound)));
  return Math.max(min, Math.min(max, eligibleNodesOf(metadata, settings).length - 1));
}

/** The nodes that the tier preference and the filters leave for an index with these settings. */
export function eligibleNodesOf(metadata: ClusterMetadata, settings: Settings): NodeMetadata[] {
  const clusterSettings = clusterSettingsOf(metadata);
  return [...metadata.nodes.values()].filter(
    (node) =>
      !tierAgainst(metadata, settings, node) &&
      !filterAgainst(settings, node) &&
      !filterAgainst(clusterSettings, node),
  );
}
