import { AnnalError } from '#errors';
import type { IndexDefinition } from '#events';

const WRITE_BLOCKS = ['index.blocks.write', 'index.blocks.read_only', 'index.blocks.read_only_allow_delete'];

/** The gateway checks this too, but only the shard can order it against a write that was already on its way. */
export function checkWritable({ state, settings }: IndexDefinition): void {
  if (state === 'close') throw new AnnalError('index_closed_exception', 'the index is closed; open it first');
  for (const block of WRITE_BLOCKS) {
    if (settings[block] !== 'true') continue;
    const details = block === 'index.blocks.read_only_allow_delete' ? { retryable: true } : {};
    throw new AnnalError('cluster_block_exception', `writes are blocked by [${block}]`, details);
  }
}
