import type { NodeMetadata } from '#metadata';
import { byName, matchesWildcard } from '#notation';

/** What each `role:true` filter asks of a node. */
const ROLE_FILTERS = new Map<string, (role: string) => boolean>([
  ['data', (role) => role.startsWith('data')],
  ['master', (role) => role === 'cluster_manager'],
  ['cluster_manager', (role) => role === 'cluster_manager'],
]);

/**
 * Applies a list of node filters in turn: `_all`, `_local`, `_cluster_manager`, a name or pattern, `attribute:pattern`
 * and `role:true` add nodes, and `role:false` takes them away.
 */
export function selectNodes(
  nodes: NodeMetadata[],
  filters: string | undefined,
  localName: string,
): NodeMetadata[] {
  const selected = new Set<NodeMetadata>();
  for (const filter of (filters ?? '_all').split(',')) {
    for (const node of nodes.filter((candidate) => fits(candidate, filter, localName))) {
      if (filter.endsWith(':false') && hasRole(node, filter.split(':')[0])) selected.delete(node);
      else selected.add(node);
    }
  }
  return [...selected].sort(byName);
}

function fits(node: NodeMetadata, filter: string, localName: string): boolean {
  if (filter === '_all') return true;
  if (filter === '_local') return node.name === localName;
  if (filter === '_master' || filter === '_cluster_manager') return hasRole(node, 'cluster_manager');
  const [key, value] = filter.split(':') as [string, string?];
  if (value === undefined) return matchesWildcard(key, node.name);
  if ((value === 'true' || value === 'false') && hasRole(node, key)) return true;
  return Object.entries(node.attributes).some(
    ([name, held]) => matchesWildcard(key, name) && matchesWildcard(value, held),
  );
}

function hasRole({ roles }: NodeMetadata, name: string): boolean {
  return roles.some(ROLE_FILTERS.get(name) ?? ((role) => role === name));
}
