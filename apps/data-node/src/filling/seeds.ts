import { Injectable } from '@nestjs/common';
import { indexByUuid, type IndexMetadata, MetadataView } from '#metadata';
import type { Seed } from '#shard';
import { ShardClient } from '#shard-client';
import { Bus } from '#transport';
import { CopySeed } from './copy-seed';

/** Finds the first events of a shard whose index is still being filled. */
@Injectable()
export class Seeds {
  private readonly shards: ShardClient;

  constructor(
    bus: Bus,
    private readonly metadata: MetadataView,
  ) {
    this.shards = new ShardClient(bus, metadata);
  }

  of({ filling, shardCount }: IndexMetadata, shard: number, signal: AbortSignal): Seed | undefined {
    // A source cannot be deleted until the filling is complete.
    const source = filling && indexByUuid(this.metadata.current, filling.uuid);
    return source && new CopySeed(this.shards, source, { shard, shardCount, filling }, signal);
  }
}
