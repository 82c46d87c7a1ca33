import type { Settings } from '#events';
import { DATA_TIERS } from '#settings';
import type { ClusterMetadata, NodeMetadata } from '../../state/cluster-metadata';

export const TIER_PREFERENCE = 'index.routing.allocation.include._tier_preference';

/** The role `data` stands for every tier. */
export function tiersOf({ roles }: NodeMetadata): readonly string[] {
  return roles.includes('data') ? DATA_TIERS : roles;
}

/** An index belongs on the first tier of its preference that has a node. Says why this node is not in it. */
export function tierAgainst(
  metadata: ClusterMetadata,
  settings: Settings,
  node: NodeMetadata,
): string | undefined {
  const preference = settings[TIER_PREFERENCE]?.toString();
  if (!preference) return undefined;
  const staying = [...metadata.nodes.values()].filter(({ leaving }) => !leaving);
  const tier = preference
    .split(',')
    .map((name) => name.trim())
    .find((name) => staying.some((candidate) => tiersOf(candidate).includes(name)));
  if (tier === undefined) return `the index prefers the tiers [${preference}], and no node is in any of them`;
  if (tiersOf(node).includes(tier)) return undefined;
  return `the index prefers the tiers [${preference}], and the node lacks the role [${tier}]`;
}
