import type { Settings } from '#events';
import { getOwn } from '#json';
import type { NodeMetadata } from '#metadata';
import { matchesWildcard } from '#notation';
import type { Situation, Wait } from './action';

export const TIER_PREFERENCE = 'index.routing.allocation.include._tier_preference';

/** Holds a step back until each shard is on a node that the index's filters and tier preference allow. */
export function awaitPlacement({ metadata, index }: Situation): Wait | undefined {
  const { settings } = index.definition;
  const nodes = [...metadata.nodes.values()];
  const allowed = inPreferredTier(nodes, settings).filter((node) => passesFilters(node, settings));
  const astray = index.primaries.filter((holder) => !allowed.some(({ name }) => name === holder)).length;
  if (astray === 0) return undefined;
  const message = `waiting for ${astray} of ${index.shardCount} shards to be on nodes that fit the index's allocation settings`;
  if (allowed.length > 0) return { message };
  const rules = Object.entries(settings).filter(([name]) => /^index\.routing\.allocation\.\w+\./.test(name));
  const listed = rules.map(([name, value]) => `${name}=${String(value)}`).join(', ');
  return {
    message,
    advice: `no data node fits [${listed}]; start one that does, or change those with PUT /${index.name}/_settings`,
  };
}

/** The nodes of the first preferred tier that has any. */
function inPreferredTier(nodes: NodeMetadata[], settings: Settings): NodeMetadata[] {
  const tiers = valuesOf(settings[TIER_PREFERENCE]);
  if (tiers.length === 0) return nodes;
  const members = tiers.map((tier) =>
    nodes.filter(({ roles }) => roles.includes(tier) || roles.includes('data')),
  );
  return members.find((tier) => tier.length > 0) ?? [];
}

function passesFilters(node: NodeMetadata, settings: Settings): boolean {
  const verdictsOf = (kind: string): boolean[] => {
    const prefix = `index.routing.allocation.${kind}.`;
    return Object.keys(settings)
      .filter(
        (name) => name.startsWith(prefix) && name !== TIER_PREFERENCE && valuesOf(settings[name]).length > 0,
      )
      .map((name) => hasValue(node, name.slice(prefix.length), valuesOf(settings[name])));
  };
  const included = verdictsOf('include');
  return (
    (included.length === 0 || included.includes(true)) &&
    !verdictsOf('require').includes(false) &&
    !verdictsOf('exclude').includes(true)
  );
}

function hasValue(node: NodeMetadata, attribute: string, patterns: string[]): boolean {
  const value = attribute === '_name' || attribute === '_id' ? node.name : getOwn(node.attributes, attribute);
  return value !== undefined && patterns.some((pattern) => matchesWildcard(pattern, value));
}

function valuesOf(setting: Settings[string] | undefined): string[] {
  return String(setting ?? '')
    .split(',')
    .map((value) => value.trim())
    .filter((value) => value !== '');
}
