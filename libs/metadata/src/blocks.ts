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

/** The names that follow `index.blocks.` in a setting. */
export const BLOCKS = [...FORBIDDEN_BY.keys()];

/** Throws `cluster_block_exception` if a block on the cluster, or on one of the indices, forbids the access. */
export function checkBlocks(
  metadata: ClusterMetadata,
  indices: readonly IndexMetadata[],
  access: Access,
): void {
  const { transient, persistent } = metadata.settings;
  for (const [block, forbidden] of FORBIDDEN_BY) {
    if (!forbidden.includes(access)) continue;
    const clusterSetting = `cluster.blocks.${block}`;
    if ((transient[clusterSetting] ?? persistent[clusterSetting]) === 'true') {
      throw blocked('the cluster', clusterSetting, '_cluster/settings');
    }
    const setting = `index.blocks.${block}`;
    const index = indices.find(({ definition }) => definition.settings[setting] === 'true');
    if (index) throw blocked(`index [${index.name}]`, setting, `${index.name}/_settings`);
  }
}

function blocked(subject: string, setting: string, path: string): AnnalError {
  const reason = `${subject} is blocked by [${setting}]; to lift the block, set that to false with PUT /${path}`;
  return new AnnalError('cluster_block_exception', reason);
}
