import type { TreeRoot } from '#audit';
import { illegalArgument } from '#errors';
import type { Subtree } from '#merkle';
import type { IndexMetadata } from '#metadata';
import { GetTreeHashes, GetTreeHead, VerifyShard } from '#protocol';
import type { ShardVerdict } from '#shard';
import type { ShardClient } from '#shard-client';
import type { AuditedTrees } from './audited-trees';

export class IndexTrees implements AuditedTrees {
  readonly uuid: string;
  readonly shardCount: number;

  constructor(
    private readonly shards: ShardClient,
    readonly index: IndexMetadata,
  ) {
    if (index.generation) {
      throw illegalArgument(
        `[${index.name}] is a generation of history, and is audited with the index that it is of`,
      );
    }
    this.uuid = index.uuid;
    this.shardCount = index.shardCount;
  }

  head(shard: number): Promise<TreeRoot> {
    return this.shards.call(this.index, shard, GetTreeHead, {});
  }

  hashesOf(shard: number, subtrees: Subtree[]): Promise<string[]> {
    return this.shards.call(this.index, shard, GetTreeHashes, { subtrees });
  }

  verify(shard: number, signal: AbortSignal): Promise<ShardVerdict> {
    return this.shards.call(this.index, shard, VerifyShard, {}, { signal });
  }
}
