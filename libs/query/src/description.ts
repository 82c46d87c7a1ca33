import type { Query, ShardSearch } from './query';

export function describeQuery(query: Query): string {
  return query.describe();
}

/** Describes a query with the terms that its fuzzy words and other scored patterns stand for in one shard. */
export async function describeExpanded(query: Query, search: ShardSearch): Promise<string> {
  const expansions = new Map<Query, string>();
  const visit = async (node: Query): Promise<void> => {
    const expanded = await node.expand?.(search);
    if (expanded) expansions.set(node, expanded.children ? `(${expanded.describe()})` : expanded.describe());
    for (const child of node.children ?? []) await visit(child);
  };
  await visit(query);
  const show = (node: Query): string => expansions.get(node) ?? node.describe(show);
  return show(query);
}
