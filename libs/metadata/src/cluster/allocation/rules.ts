import { CLUSTER_SETTINGS, INDEX_SETTINGS } from '#settings';
import type { NodeMetadata } from '../../state/cluster-metadata';
import { type CopyRole, roleOn } from '../../state/shard-copies';
import { watermarkSetting } from '../disk';
import { filterAgainst } from './filters';
import type { Layout, Placement } from './layout';
import { tierAgainst } from './tiers';

/** May a copy of a shard be put on a node, or stay on the one that has it? */
export interface Question {
  layout: Layout;
  placement: Placement;
  role: CopyRole;
  node: NodeMetadata;
  purpose: 'place' | 'stay';
}

/** What one rule says. The names are those that `_cluster/allocation/explain` shows. */
export interface Verdict {
  decider: string;
  decision: 'YES' | 'NO' | 'THROTTLE';
  explanation: string;
}

interface Rule {
  decider: string;
  /** What is true when it has no objection. */
  assent: string;
  /** Whether it also moves copies away. */
  evicts: boolean;
  objection(question: Question): string | undefined;
}

const THROTTLING = 'throttling';

const RULES: Rule[] = [
  {
    decider: 'same_shard',
    assent: 'the node has no copy of this shard',
    evicts: false,
    objection: sameShard,
  },
  { decider: 'restore_in_progress', assent: 'no restore has failed', evicts: false, objection: restore },
  { decider: 'enable', assent: 'allocation is enabled', evicts: false, objection: enable },
  { decider: 'node_shutdown', assent: 'the node is not shutting down', evicts: true, objection: shutdown },
  {
    decider: 'data_tier',
    assent: "the node suits the index's tier preference",
    evicts: true,
    objection: tier,
  },
  { decider: 'filter', assent: 'the node passes every filter', evicts: true, objection: filter },
  {
    decider: 'shards_limit',
    assent: 'the node is within the limits on shards',
    evicts: true,
    objection: shardsLimit,
  },
  { decider: 'disk_threshold', assent: 'the node has enough disk space', evicts: true, objection: disk },
  { decider: THROTTLING, assent: 'the node can take another recovery', evicts: false, objection: throttling },
];

export function verdictsOn(question: Question): Verdict[] {
  return RULES.filter(({ evicts }) => evicts || question.purpose === 'place').map((rule) => {
    const { decider, assent } = rule;
    const explanation = rule.objection(question);
    if (explanation === undefined) return { decider, decision: 'YES', explanation: assent };
    return { decider, decision: decider === THROTTLING ? 'THROTTLE' : 'NO', explanation };
  });
}

/** The first verdict that is not a yes. A throttle comes last, so it means that nothing else is in the way. */
function objectionTo(question: Question): Verdict | undefined {
  return verdictsOn(question).find(({ decision }) => decision !== 'YES');
}

/** Why the copy on a live node should leave it. */
export function objectionToStaying(layout: Layout, placement: Placement, name: string): Verdict | undefined {
  const node = layout.metadata.nodes.get(name)!;
  return objectionTo({ layout, placement, role: roleOn(placement.copies, name)!, node, purpose: 'stay' });
}

/** The nodes in the order in which they are offered a copy: fewest copies first, then fewest of the same index. */
export function rankNodes(layout: Layout, { uuid }: Placement): NodeMetadata[] {
  return layout.nodes.toSorted(
    ({ name: a }, { name: b }) =>
      layout.loadOf(a) - layout.loadOf(b) || layout.indexLoadOf(a, uuid) - layout.indexLoadOf(b, uuid),
  );
}

/** The best node that a copy may go to. If that one is busy recovering others, the copy waits for it. */
export function chooseNode(
  layout: Layout,
  placement: Placement,
  role: CopyRole,
): { node: string; isThrottled: boolean } | undefined {
  for (const node of rankNodes(layout, placement)) {
    if (roleOn(placement.copies, node.name)) continue;
    const objection = objectionTo({ layout, placement, role, node, purpose: 'place' });
    if (objection?.decision !== 'NO') return { node: node.name, isThrottled: objection !== undefined };
  }
  return undefined;
}

function sameShard({ placement, node }: Question): string | undefined {
  return roleOn(placement.copies, node.name) && 'the node already has a copy of this shard';
}

function restore({ placement: { filling } }: Question): string | undefined {
  return filling?.failure && `the index could not be restored, and can only be deleted: ${filling.failure}`;
}

function enable({ layout, placement, role }: Question): string | undefined {
  const own = placement.settings['index.routing.allocation.enable'];
  const setting = `${own === undefined ? 'cluster' : 'index'}.routing.allocation.enable`;
  const mode = String(own ?? CLUSTER_SETTINGS.text(layout.settings, setting)).toLowerCase();
  const isAllowed =
    mode === 'all' ||
    (mode === 'primaries' && role === 'primary') ||
    (mode === 'new_primaries' && placement.copies.primary === null);
  return isAllowed ? undefined : `[${setting}] is [${mode}]`;
}

function shutdown({ node }: Question): string | undefined {
  return node.leaving ? 'the node is shutting down' : undefined;
}

function tier({ layout, placement, node }: Question): string | undefined {
  return tierAgainst(layout.metadata, placement.settings, node);
}

function filter({ layout, placement, node }: Question): string | undefined {
  return filterAgainst(placement.settings, node) ?? filterAgainst(layout.settings, node);
}

function shardsLimit({ layout, placement, node, purpose }: Question): string | undefined {
  const over = (setting: string, limit: number, count: number): string | undefined =>
    limit > 0 && count + (purpose === 'place' ? 1 : 0) > limit
      ? `the node has ${count} copies that count towards [${setting}], which is [${limit}]`
      : undefined;
  const ofIndex = 'index.routing.allocation.total_shards_per_node';
  const ofCluster = 'cluster.routing.allocation.total_shards_per_node';
  return (
    over(
      ofIndex,
      INDEX_SETTINGS.number(placement.settings, ofIndex),
      layout.indexLoadOf(node.name, placement.uuid),
    ) ?? over(ofCluster, CLUSTER_SETTINGS.number(layout.settings, ofCluster), layout.loadOf(node.name))
  );
}

/** The low watermark does not stop a shard that has no primary, which would otherwise be unavailable. */
function disk({ layout, placement, node: { watermark }, purpose }: Question): string | undefined {
  if (watermark === undefined || layout.nodes.length === 1) return undefined;
  if (watermark === 'low' && (purpose === 'stay' || !layout.isLive(placement.copies.primary)))
    return undefined;
  const setting = watermarkSetting(watermark);
  return `the node's disk is past [${setting}], which is [${CLUSTER_SETTINGS.text(layout.settings, setting)}]`;
}

function throttling({ layout, placement, node }: Question): string | undefined {
  const setting = 'cluster.routing.allocation.node_concurrent_recoveries';
  const limit = CLUSTER_SETTINGS.number(layout.settings, setting);
  if (!layout.isLive(placement.copies.primary) || layout.recoveriesOn(node.name) < limit) return undefined;
  return `the node is recovering ${layout.recoveriesOn(node.name)} copies, and [${setting}] is [${limit}]`;
}
