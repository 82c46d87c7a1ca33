import type { ClusterMetadata } from '../../state/cluster-metadata';
import type { IndexMetadata } from '../../state/index-metadata';
import { moveFrom } from '../../state/shard-copies';
import { Layout, type Placement } from './layout';
import { evictionsOf } from './moves';
import { objectionToStaying } from './rules';

/**
 * Why an index's shards are not yet where its settings want them, or nothing once they are. A replica that has
 * nowhere to go is not waited for, since the log is what keeps the data safe.
 */
export function pendingAllocationOf(metadata: ClusterMetadata, { uuid }: IndexMetadata): string | undefined {
  const layout = new Layout(metadata);
  for (const placement of layout.placements.filter((candidate) => candidate.uuid === uuid)) {
    const pending = pendingFor(layout, placement);
    if (pending) return `shard ${placement.shard} ${pending}`;
  }
  return undefined;
}

/** Whether a node that is shutting down still has a primary that another node can take. */
export function isHandingOver(metadata: ClusterMetadata, node: string): boolean {
  const layout = new Layout(metadata);
  return layout.placements.some((placement) => {
    const { primary, replicas } = placement.copies;
    if (primary !== node) return false;
    const hasSuccessor = replicas.some(
      (replica) => layout.isLive(replica.node) && !objectionToStaying(layout, placement, replica.node),
    );
    return hasSuccessor || evictionsOf(layout, placement).includes(node);
  });
}

function pendingFor(layout: Layout, placement: Placement): string | undefined {
  const { copies } = placement;
  if (!layout.isLive(copies.primary)) return 'has no node';
  const recovering = copies.replicas.find(({ node, started }) => !started && layout.isLive(node));
  if (recovering) return `is being copied to [${recovering.node}]`;
  const objection = moveFrom(copies, copies.primary)
    ? undefined
    : objectionToStaying(layout, placement, copies.primary);
  if (objection) return `has yet to leave [${copies.primary}]: ${objection.explanation}`;
  const evicted = evictionsOf(layout, placement).at(0);
  return evicted && `has a replica that has yet to leave [${evicted}]`;
}
