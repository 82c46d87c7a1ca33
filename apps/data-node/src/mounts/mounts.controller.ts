import { Controller } from '@nestjs/common';
import { MessagePattern, Payload } from '@nestjs/microservices';
import { ClearMountCache, GetMountReads, GetSharedCache, type MountReads } from '#protocol';
import type { CacheStatistics } from '#snapshots';
import type { RequestOf } from '#transport';
import { ShardFactory } from '../shards/shard-factory';
import { Mounts } from './mounts';

@Controller()
export class MountsController {
  constructor(
    private readonly mounts: Mounts,
    private readonly factory: ShardFactory,
  ) {}

  @MessagePattern(GetSharedCache.pattern)
  cache(): CacheStatistics {
    return this.mounts.cache.statistics();
  }

  @MessagePattern(GetMountReads.pattern)
  reads(@Payload() { uuids }: RequestOf<typeof GetMountReads>): MountReads[] {
    return this.mounts.readsOf(uuids);
  }

  /** Memory is emptied too, or the next read would not be cold. */
  @MessagePattern(ClearMountCache.pattern)
  clear(@Payload() { uuids }: RequestOf<typeof ClearMountCache>): number {
    const shards = this.mounts.clearCacheOf(uuids);
    if (shards > 0) this.factory.resources.cache.clear();
    return shards;
  }
}
