import type { Micros } from '#events';
import { parseDuration } from '#notation';
import { INDEX_SETTINGS } from '#settings';
import type { Replica } from '../../state/shard-copies';
import { moved, promoted, withoutReplica, withReplica } from './copy-changes';
import type { Layout, Placement } from './layout';
import { chooseNode, objectionToStaying } from './rules';

const DELAY_SETTING = 'index.unassigned.node_left.delayed_timeout';

/** Completes the moves that have caught up, and gives up the recoveries and moves that have lost their point. */
export function settleMoves(layout: Layout, placement: Placement): void {
  for (const { node } of placement.copies.replicas) {
    const { copies } = placement;
    const replica = copies.replicas.find((candidate) => candidate.node === node);
    if (!replica) continue;
    const { started, replaces } = replica;
    if (!layout.isLive(node)) {
      if (replaces !== undefined) layout.change(placement, withoutReplica(copies, node), 'node_left');
    } else if (replaces !== undefined && (started || !layout.isLive(replaces))) {
      layout.change(placement, moved(copies, replica), started ? 'move_completed' : 'node_left');
    } else if (!started && objectionToStaying(layout, placement, node)) {
      if (replaces === undefined && layout.metadata.nodes.get(node)!.leaving) continue;
      layout.change(placement, withoutReplica(copies, node), 'not_allowed');
    }
  }
}

/** Any node can be the primary, since the log has everything and fences the old writer. A replica is only faster. */
export function replaceLostPrimary(layout: Layout, placement: Placement): void {
  const { copies } = placement;
  if (layout.isLive(copies.primary)) return;
  const live = copies.replicas.filter(({ node }) => layout.isLive(node));
  const successor = byFitness(layout, placement, live).at(0);
  if (successor) return layout.change(placement, promoted(copies, successor.node, false), 'node_left');
  const node = chooseNode(layout, placement, 'primary')?.node;
  if (node === undefined) return;
  if (copies.primary === null) layout.change(placement, { primary: node, replicas: [] }, 'unassigned');
  else layout.change(placement, promoted(withReplica(copies, node), node, false), 'node_left');
}

/** Makes the number of replicas right. One whose node has left is replaced only after the index's delay. */
export function adjustReplicas(layout: Layout, placement: Placement, now: Micros): void {
  const kept = (): Replica[] => placement.copies.replicas.filter(({ replaces }) => replaces === undefined);
  while (kept().length > placement.wantedReplicas) {
    const { node } = byFitness(layout, placement, kept()).at(-1)!;
    layout.change(placement, withoutReplica(placement.copies, node), 'surplus');
  }
  while (layout.isLive(placement.copies.primary)) {
    const lost = kept().find(
      ({ node }) => !layout.isLive(node) && delayLeft(layout, placement, node, now) === 0,
    );
    if (!lost && kept().length === placement.wantedReplicas) return;
    const choice = chooseNode(layout, placement, 'replica');
    if (!choice || choice.isThrottled) return;
    const copies = lost ? withoutReplica(placement.copies, lost.node) : placement.copies;
    layout.change(placement, withReplica(copies, choice.node), lost ? 'node_left' : 'unassigned');
  }
}

/** Milliseconds for which an index waits for a replica's node to come back. */
export function replicaDelayOf(settings: Placement['settings']): number {
  return parseDuration(INDEX_SETTINGS.text(settings, DELAY_SETTING)!, DELAY_SETTING);
}

/** Milliseconds for which the replica on a node that has left is still waited for. */
export function delayLeft(layout: Layout, { settings }: Placement, node: string, now: Micros): number {
  const delay = replicaDelayOf(settings);
  const leftAt = layout.metadata.departures.get(node)?.time ?? 0;
  return Math.max(0, Math.ceil(delay - (now - leftAt) / 1000));
}

/** The most useful first: live, caught up, allowed to stay, and on a node with few copies. */
function byFitness(layout: Layout, placement: Placement, replicas: readonly Replica[]): Replica[] {
  const flawOf = ({ node, started }: Replica): number => {
    if (!layout.isLive(node)) return 3;
    if (!started) return 2;
    return objectionToStaying(layout, placement, node) ? 1 : 0;
  };
  return replicas.toSorted((a, b) => flawOf(a) - flawOf(b) || layout.loadOf(a.node) - layout.loadOf(b.node));
}
