import type { Micros } from '#events';
import type { ClusterMetadata, NodeMetadata } from '../../state/cluster-metadata';
import type { ShardCopyState } from '../health';
import { Layout } from './layout';
import { betterNodeFor, isUnsettled, mayRebalance } from './moves';
import { delayLeft } from './repair';
import { rankNodes, type Verdict, verdictsOn } from './rules';

/** What the rules of allocation say about one copy of a shard. */
export interface AllocationExplanation {
  /** Of every node but the copy's own, in the order in which they would be offered it. */
  candidates: { node: NodeMetadata; verdicts: Verdict[] }[];
  /** For a copy that has a node. */
  staying?: { verdicts: Verdict[]; mayRebalance: boolean; betterNode?: string };
  /** For a replica, how many milliseconds more its node is waited for. */
  delayMs: number;
  /** For a replica, whether there is a primary to copy. */
  hasPrimary: boolean;
}

export function explainAllocation(
  metadata: ClusterMetadata,
  copy: ShardCopyState,
  now: Micros,
): AllocationExplanation {
  const layout = new Layout(metadata);
  const placement = layout.placements.find(
    ({ uuid, shard }) => uuid === copy.index.uuid && shard === copy.shard,
  )!;
  const role = copy.isPrimary ? 'primary' : 'replica';
  const candidates = rankNodes(layout, placement)
    .filter(({ name }) => name !== copy.node)
    .map((node) => ({ node, verdicts: verdictsOn({ layout, placement, role, node, purpose: 'place' }) }));
  const lostNode = copy.isPrimary ? undefined : copy.unassigned?.lostNode;
  const delayMs = lostNode === undefined ? 0 : delayLeft(layout, placement, lostNode, now);
  const explanation = { candidates, delayMs, hasPrimary: layout.isLive(placement.copies.primary) };
  if (copy.node === null) return explanation;
  const staying = {
    verdicts: verdictsOn({ layout, placement, role, node: metadata.nodes.get(copy.node)!, purpose: 'stay' }),
    mayRebalance: mayRebalance(layout, placement, role) && !isUnsettled(layout),
    betterNode: betterNodeFor(layout, placement, copy.node),
  };
  return { ...explanation, staying };
}
