import { AnnalError } from '#errors';
import type { ClusterMetadata } from './state/cluster-metadata';
import type { IndexMetadata } from './state/index-metadata';

export type Access = 'read' | 'write' | 'metadata_read' | 'metadata_write' | 'delete_index';

const FORBIDDEN_BY = new Map<string, readonly Access[]>([
  ['read', ['read']],
  ['write', ['write']],
  ['metadata', ['metadata_read', 'metadata_write', 'delete_index']],
  ['read_only', ['write', 'metadata_write', 'delete_index']],
  ['read_only_allow_delete', ['write', 'metadata_write']],
]);

/** Throws `cluster_block_exception` if a block on the cluster, or on one of the indices, forbids the access. */
export function checkBlocks(
  metadata: ClusterMetadata,
  indices: readonly IndexMetadata[],
  access: Access,
): void {
  const block = findBlock(metadata, indices, access);
  if (!block) return;
  const { setting, index } = block;
  if (index?.mount && setting === 'index.blocks.write') {
    const reason = `index [${index.name}] is mounted from a snapshot and is read-only; restore it to write to it`;
    throw new AnnalError('cluster_block_exception', reason);
  }
  const subject = index ? `index [${index.name}]` : 'the cluster';
  const path = index ? `/${index.name}/_settings` : '/_cluster/settings';
  const reason = `${subject} is blocked by [${setting}]; to lift the block, set that to false with PUT ${path}`;
  const details = setting === 'index.blocks.read_only_allow_delete' ? { retryable: true } : {};
  throw new AnnalError('cluster_block_exception', reason, details);
}

export function isBlocked(
  metadata: ClusterMetadata,
  indices: readonly IndexMetadata[],
  access: Access,
): boolean {
  return findBlock(metadata, indices, access) !== undefined;
}

function findBlock(
  { settings }: ClusterMetadata,
  indices: readonly IndexMetadata[],
  access: Access,
): { setting: string; index?: IndexMetadata } | undefined {
  for (const [block, forbidden] of FORBIDDEN_BY) {
    if (!forbidden.includes(access)) continue;
    const ofCluster = `cluster.blocks.${block}`;
    if ((settings.transient[ofCluster] ?? settings.persistent[ofCluster]) === 'true')
      return { setting: ofCluster };
    const setting = `index.blocks.${block}`;
    const index = indices.find(({ definition }) => definition.settings[setting] === 'true');
    if (index) return { setting, index };
  }
  return undefined;
}
