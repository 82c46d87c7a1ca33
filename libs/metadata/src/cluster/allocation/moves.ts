import { CLUSTER_SETTINGS } from '#settings';
import { type CopyRole, moveFrom, roleOn } from '../../state/shard-copies';
import { promoted, withReplica } from './copy-changes';
import type { Layout, Placement } from './layout';
import { chooseNode, objectionToStaying } from './rules';

/** A primary that must leave its node hands over to a replica that may stay, which takes no copying. */
export function handOverPrimary(layout: Layout, placement: Placement): void {
  const { copies } = placement;
  const { primary } = copies;
  if (!layout.isLive(primary) || !objectionToStaying(layout, placement, primary)) return;
  const successor = copies.replicas.find(
    ({ node, started }) => started && !moveFrom(copies, node) && !objectionToStaying(layout, placement, node),
  );
  if (successor) layout.change(placement, promoted(copies, successor.node, true), 'not_allowed');
}

/** The copies that should leave their node and have somewhere to go. A replica stays on a node that shuts down. */
export function evictionsOf(layout: Layout, placement: Placement): string[] {
  return movableCopiesOf(layout, placement).filter((node) => {
    const role = roleOn(placement.copies, node)!;
    if (role === 'replica' && layout.metadata.nodes.get(node)!.leaving) return false;
    return objectionToStaying(layout, placement, node) && chooseNode(layout, placement, role);
  });
}

export function evict(layout: Layout, placement: Placement): void {
  for (const from of evictionsOf(layout, placement)) {
    const choice = chooseNode(layout, placement, roleOn(placement.copies, from)!);
    if (!choice || choice.isThrottled) continue;
    layout.change(placement, withReplica(placement.copies, choice.node, from), 'not_allowed');
  }
}

/** Moves copies to nodes that have at least two fewer, so each move evens the cluster and none is undone. */
export function rebalance(layout: Layout): void {
  const setting = 'cluster.routing.allocation.cluster_concurrent_rebalance';
  const limit = CLUSTER_SETTINGS.number(layout.settings, setting);
  if (layout.nodes.length < 2 || isUnsettled(layout)) return;
  for (const placement of layout.placements) {
    if (limit >= 0 && layout.moves >= limit) return;
    if (placement.copies.replicas.some(({ started }) => !started)) continue;
    const sources = movableCopiesOf(layout, placement).sort((a, b) => layout.loadOf(b) - layout.loadOf(a));
    for (const from of sources) {
      const to = betterNodeFor(layout, placement, from);
      if (to === undefined || !mayRebalance(layout, placement, roleOn(placement.copies, from)!)) continue;
      layout.change(placement, withReplica(placement.copies, to, from), 'rebalance');
      break;
    }
  }
}

export function betterNodeFor(layout: Layout, placement: Placement, from: string): string | undefined {
  const choice = chooseNode(layout, placement, roleOn(placement.copies, from)!);
  const isBetter = choice && !choice.isThrottled && layout.loadOf(from) - layout.loadOf(choice.node) >= 2;
  return isBetter ? choice.node : undefined;
}

export function mayRebalance(layout: Layout, { settings }: Placement, role: CopyRole): boolean {
  const mode =
    settings['index.routing.rebalance.enable'] ??
    CLUSTER_SETTINGS.text(layout.settings, 'cluster.routing.rebalance.enable');
  return ['all', role === 'primary' ? 'primaries' : 'replicas'].includes(String(mode).toLowerCase());
}

/** While a node is on its way out, the loads say nothing of how things will be. */
export function isUnsettled(layout: Layout): boolean {
  return layout.nodes.some(({ leaving }) => leaving);
}

function movableCopiesOf(layout: Layout, { copies, filling }: Placement): string[] {
  if (filling || !layout.isLive(copies.primary)) return [];
  const started = copies.replicas.filter((replica) => replica.started).map(({ node }) => node);
  return [copies.primary, ...started].filter((node) => !moveFrom(copies, node));
}
