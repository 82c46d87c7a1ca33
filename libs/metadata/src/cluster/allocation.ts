import type { Settings } from '#events';
import { CLUSTER_SETTINGS } from '#settings';
import type { Assignment } from '../events/cluster-events';
import { referenceTo } from '../events/index-events';
import type { Change } from '../events/metadata-event';
import { type ClusterMetadata, clusterSettingsOf } from '../state/cluster-metadata';

/** The number of shards on each live node. */
type Load = Map<string, number>;

/** Gives each shard that has no live node to the least loaded one. A move is safe, since the log fences the old writer. */
export function assignShards(metadata: ClusterMetadata): Change | undefined {
  const load = loadOf(metadata);
  const shards: Assignment[] = [];
  for (const index of metadata.indices.values()) {
    if (index.filling?.failure !== undefined) continue;
    index.primaries.forEach((current, shard) => {
      if (current !== null && metadata.nodes.has(current)) return;
      if (!mayAllocate(metadata, index.definition.settings, current === null)) return;
      const node = takeLeastLoaded(load);
      if (node !== null) shards.push({ ...referenceTo(index), shard, node });
    });
  }
  return shards.length > 0 ? { type: 'shards_assigned', shards } : undefined;
}

/** The node for each shard of a new index, or null where there is none to be had. */
export function placeNewShards(
  metadata: ClusterMetadata,
  settings: Settings,
  count: number,
): (string | null)[] {
  const load = loadOf(metadata);
  const allowed = mayAllocate(metadata, settings, true);
  return Array.from({ length: count }, () => (allowed ? takeLeastLoaded(load) : null));
}

function mayAllocate(metadata: ClusterMetadata, settings: Settings, isNew: boolean): boolean {
  const enabled =
    settings['index.routing.allocation.enable'] ??
    CLUSTER_SETTINGS.text(clusterSettingsOf(metadata), 'cluster.routing.allocation.enable');
  const mode = String(enabled).toLowerCase();
  return mode !== 'none' && (isNew || mode !== 'new_primaries');
}

function loadOf(metadata: ClusterMetadata): Load {
  const load: Load = new Map([...metadata.nodes.keys()].sort().map((node) => [node, 0]));
  for (const { primaries } of metadata.indices.values()) {
    for (const node of primaries) {
      if (node !== null && load.has(node)) load.set(node, load.get(node)! + 1);
    }
  }
  return load;
}

function takeLeastLoaded(load: Load): string | null {
  let least: string | null = null;
  for (const [node, shards] of load) {
    if (least === null || shards < load.get(least)!) least = node;
  }
  if (least !== null) load.set(least, load.get(least)! + 1);
  return least;
}
