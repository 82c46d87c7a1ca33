import { Injectable } from '@nestjs/common';
import { indexByUuid, type IndexMetadata, MetadataView } from '#metadata';
import type { Recovery } from '#protocol';
import type { Seed } from '#shard';
import { ShardClient } from '#shard-client';
import { CopySeed } from './copy-seed';
import { SnapshotSeeds } from './snapshot-seeds';

/** Finds the first events of a shard whose index is still being filled. */
@Injectable()
export class Seeds {
  constructor(
    private readonly shards: ShardClient,
    private readonly metadata: MetadataView,
    private readonly snapshots: SnapshotSeeds,
  ) {}

  async of(
    { filling, shardCount }: IndexMetadata,
    recovery: Recovery,
    signal: AbortSignal,
  ): Promise<Seed | undefined> {
    if (filling?.from === 'snapshot') return this.snapshots.of(filling, recovery, signal);
    const { shard } = recovery;
    // A source cannot be deleted until the filling is complete.
    const source = filling && indexByUuid(this.metadata.current, filling.uuid);
    return source && new CopySeed(this.shards, source, { shard, shardCount, filling }, signal);
  }
}
