import type { ClusterMetadata } from './cluster-metadata';
import type { IndexMetadata } from './index-metadata';

/** A copy of a shard that follows the log. The field names are those in the log. */
export interface Replica {
  readonly node: string;
  /** Whether it has caught up, and so may serve reads and become the primary. */
  readonly started: boolean;
  /** The node whose copy, primary or replica, gives way to this one once it has started. */
  readonly replaces?: string;
}

/** Where a shard's copies are. A node that has left keeps its place until another is given it. */
export interface Copies {
  readonly primary: string | null;
  readonly replicas: readonly Replica[];
}

export type CopyRole = 'primary' | 'replica';

export function copiesOfShard(index: IndexMetadata, shard: number): Copies {
  return { primary: index.primaries[shard], replicas: index.replicas[shard] };
}

export function roleOn({ primary, replicas }: Copies, node: string): CopyRole | undefined {
  if (primary === node) return 'primary';
  return replicas.some((replica) => replica.node === node) ? 'replica' : undefined;
}

/** The replica to which a node's copy is moving. */
export function moveFrom({ replicas }: Copies, node: string | null): Replica | undefined {
  return replicas.find(({ replaces }) => replaces === node);
}

/** The live nodes whose copies serve, the primary's first. */
export function activeNodesOf(metadata: ClusterMetadata, index: IndexMetadata, shard: number): string[] {
  const started = index.replicas[shard].filter(({ started, replaces }) => started && replaces === undefined);
  return [index.primaries[shard], ...started.map(({ node }) => node)].filter(
    (node): node is string => node !== null && !metadata.departures.has(node),
  );
}
