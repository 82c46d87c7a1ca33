import { illegalArgument, unsupported } from '#errors';
import { activeNodesOf, type ClusterMetadata, type IndexMetadata, murmur3 } from '#metadata';
import { matchesWildcard } from '#notation';

/** A gateway has no copies of its own, so to it every copy is as local as any other. */
const KNOWN =
  /^(_local|_only_local|_primary|_primary_first|_replica|_replica_first|_(prefer|only)_nodes:.+|[^_].*|)$/s;

/** Refuses a `preference` that is unknown, or that no copy of the shard fits. */
export function checkPreference(preference: string, index: IndexMetadata, shard: number): void {
  if (!KNOWN.test(preference)) throw unsupported(`the [preference] [${preference}]`);
  if (preference !== '_replica' && !preference.startsWith('_only_nodes:')) return;
  const primary = index.primaries[shard];
  const nodes = [primary ?? '', ...index.replicas[shard].map(({ node }) => node)];
  if (nodes.some((node) => isPreferred(preference, node, primary))) return;
  throw illegalArgument(
    `no copy of shard [${shard}] of [${index.name}] fits the [preference] [${preference}]`,
  );
}

/**
 * The nodes that may answer a read, in the order in which to try them. The same `turn` gives the same order, and so
 * does the same preference of the user's own. Every copy gives the same answer.
 */
export function nodesToRead(
  metadata: ClusterMetadata,
  index: IndexMetadata,
  shard: number,
  { preference = '', turn }: { preference?: string; turn: number },
): string[] {
  const active = activeNodesOf(metadata, index, shard);
  const isCustom = preference !== '' && !preference.startsWith('_');
  const first = ((isCustom ? murmur3(preference) >>> 0 : turn) + shard) % active.length;
  const nodes = [...active.slice(first), ...active.slice(0, first)];
  const preferred = nodes.filter((node) => isPreferred(preference, node, index.primaries[shard]));
  const isStrict =
    preference === '_primary' || preference === '_replica' || preference.startsWith('_only_nodes:');
  return isStrict ? preferred : [...preferred, ...nodes.filter((node) => !preferred.includes(node))];
}

function isPreferred(preference: string, node: string, primary: string | null): boolean {
  if (!preference.startsWith('_')) return true;
  if (preference.startsWith('_primary')) return node === primary;
  if (preference.startsWith('_replica')) return node !== '' && node !== primary;
  const patterns = /^_(?:prefer|only)_nodes:(.+)$/s.exec(preference)?.[1].split(',');
  return patterns?.some((pattern) => matchesWildcard(pattern, node)) ?? true;
}
