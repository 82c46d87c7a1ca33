import type {
  AllocationExplanation,
  ClusterMetadata,
  NodeMetadata,
  ShardCopyState,
  Verdict,
} from '#metadata';

type Decision = 'yes' | 'no' | 'throttled';

const UNASSIGNED_REASONS = {
  yes: 'a node can take this copy, and is about to be given it',
  no: 'no node may take this copy; each says why below',
  throttled: 'a node can take this copy once it has finished other recoveries',
  allocation_delayed: 'the node that had this copy is waited for, in case it comes back with its files',
  awaiting_info: 'a replica is placed only once its shard has a primary',
};

/** The body of `_cluster/allocation/explain`. */
export function renderExplanation(
  metadata: ClusterMetadata,
  copy: ShardCopyState,
  explanation: AllocationExplanation,
  withAssents: boolean,
): object {
  const shown = (verdicts: Verdict[]): Verdict[] | undefined => {
    const kept = verdicts.filter(({ decision }) => withAssents || decision !== 'YES');
    return kept.length > 0 ? kept : undefined;
  };
  const { staying, candidates } = explanation;
  const isSettled = staying !== undefined && decisionOf(staying.verdicts) === 'yes';
  const decisions = candidates.map(({ node, verdicts }, place) => {
    const decision = decisionOf(verdicts);
    const isWorse = isSettled && decision === 'yes' && node.name !== staying.betterNode;
    return {
      node_id: node.name,
      node_name: node.name,
      node_attributes: node.attributes,
      roles: node.roles,
      node_decision: isWorse ? 'worse_balance' : decision,
      weight_ranking: place + 1,
      deciders: shown(verdicts),
    };
  });
  return {
    index: copy.index.name,
    shard: copy.shard,
    primary: copy.isPrimary,
    current_state: copy.state.toLowerCase(),
    current_node: copy.node === null ? undefined : renderNode(metadata.nodes.get(copy.node)!),
    ...(staying
      ? renderAssigned(copy, explanation, shown(staying.verdicts))
      : renderUnassigned(copy, explanation)),
    node_allocation_decisions: decisions.length > 0 ? decisions : undefined,
  };
}

function renderUnassigned(
  { unassigned, isPrimary }: ShardCopyState,
  explanation: AllocationExplanation,
): object {
  const { reason, at, details } = unassigned!;
  const { delayMs, hasPrimary } = explanation;
  let outcome: keyof typeof UNASSIGNED_REASONS = bestOf(explanation);
  if (outcome !== 'no' && delayMs > 0) outcome = 'allocation_delayed';
  if (outcome !== 'no' && !isPrimary && !hasPrimary) outcome = 'awaiting_info';
  const hasFailed = reason === 'ALLOCATION_FAILED';
  return {
    unassigned_info: { reason, at: new Date(at / 1000).toISOString(), details },
    can_allocate: hasFailed ? 'no' : outcome,
    allocate_explanation: hasFailed
      ? 'the copy failed to open, and its node keeps trying'
      : UNASSIGNED_REASONS[outcome],
    remaining_delay_in_millis: delayMs > 0 ? delayMs : undefined,
  };
}

function renderAssigned(
  copy: ShardCopyState,
  explanation: AllocationExplanation,
  verdicts?: Verdict[],
): object {
  const { verdicts: all, mayRebalance, betterNode } = explanation.staying!;
  if (copy.state === 'INITIALIZING')
    return { explanation: 'the copy is catching up with the log on its node' };
  if (copy.state === 'RELOCATING')
    return { explanation: `the copy is moving to node [${copy.relocatingTo}]` };
  if (decisionOf(all) === 'no') {
    const canMove = bestOf(explanation);
    return {
      can_remain_on_current_node: 'no',
      can_remain_decisions: verdicts,
      can_move_to_other_node: canMove,
      move_explanation: `the copy should leave its node, and ${UNASSIGNED_REASONS[canMove]}`,
    };
  }
  const balance = betterNode
    ? `node [${betterNode}] has fewer copies`
    : 'no move would make the nodes more even';
  return {
    can_remain_on_current_node: 'yes',
    can_rebalance_cluster: mayRebalance ? 'yes' : 'no',
    can_rebalance_to_other_node: mayRebalance && betterNode ? 'yes' : 'no',
    rebalance_explanation: mayRebalance ? balance : 'rebalancing is turned off, or a node is shutting down',
  };
}

function renderNode({ name, attributes, roles }: NodeMetadata): object {
  return { id: name, name, attributes, roles };
}

function decisionOf(verdicts: Verdict[]): Decision {
  if (verdicts.some(({ decision }) => decision === 'NO')) return 'no';
  return verdicts.some(({ decision }) => decision === 'THROTTLE') ? 'throttled' : 'yes';
}

function bestOf({ candidates }: AllocationExplanation): Decision {
  const decisions = candidates.map(({ verdicts }) => decisionOf(verdicts));
  return (['yes', 'throttled'] as const).find((decision) => decisions.includes(decision)) ?? 'no';
}
