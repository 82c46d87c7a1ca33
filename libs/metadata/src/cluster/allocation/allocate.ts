import type { Settings } from '#events';
import type { Context } from '../../commands/context';
import type { Change } from '../../events/metadata-event';
import { indexByUuid } from '../../names/name-table';
import type { ClusterMetadata } from '../../state/cluster-metadata';
import { Layout, type Placement } from './layout';
import { evict, handOverPrimary, rebalance } from './moves';
import { adjustReplicas, replaceLostPrimary, settleMoves } from './repair';
import { chooseNode } from './rules';

/**
 * One step towards the allocation that the settings ask for, or nothing if no step can be taken now. It depends on
 * the metadata and the time alone. The most urgent work has the first pick of nodes.
 */
export function assignShards(
  metadata: ClusterMetadata,
  _command: unknown,
  { now }: Pick<Context, 'now'>,
): Change | undefined {
  const layout = new Layout(metadata);
  for (const placement of layout.placements) {
    replaceLostPrimary(layout, placement);
    settleMoves(layout, placement);
    handOverPrimary(layout, placement);
  }
  for (const placement of layout.placements) evict(layout, placement);
  for (const placement of layout.placements) adjustReplicas(layout, placement, now);
  rebalance(layout);
  return changeOf(layout);
}

/** The node for each primary of a new index, or null where there is none to be had. */
export function placeNewShards(
  metadata: ClusterMetadata,
  settings: Settings,
  count: number,
): (string | null)[] {
  const layout = new Layout(metadata);
  return Array.from({ length: count }, (_, shard) => {
    const copies = { primary: null, replicas: [] };
    const placement: Placement = {
      index: '',
      uuid: '',
      shard,
      settings,
      wantedReplicas: 0,

      copies,
    };
    const primary = chooseNode(layout, placement, 'primary')?.node ?? null;
    layout.change(placement, { ...copies, primary }, 'unassigned');
    return primary;
  });
}

/** Records that some of a node's replicas have caught up. Those that it no longer has are left out. */
export function startReplicas(
  metadata: ClusterMetadata,
  { node, shards }: { node: string; shards: { uuid: string; shard: number }[] },
): Change | undefined {
  if (!metadata.nodes.has(node)) return undefined;
  const layout = new Layout(metadata);
  for (const { uuid, shard } of shards) {
    const replicas = indexByUuid(metadata, uuid)?.replicas[shard];
    if (!replicas?.some((replica) => replica.node === node && !replica.started)) continue;
    const placement = layout.placements.find(
      (candidate) => candidate.uuid === uuid && candidate.shard === shard,
    )!;
    const started = replicas.map((replica) =>
      replica.node === node ? { ...replica, started: true } : replica,
    );
    layout.change(placement, { ...placement.copies, replicas: started }, 'replica_started');
    settleMoves(layout, placement);
  }
  return changeOf(layout);
}

function changeOf(layout: Layout): Change | undefined {
  const shards = layout.assignments();
  return shards.length > 0 ? { type: 'shards_assigned', shards } : undefined;
}
