import { Global, Module } from '@nestjs/common';
import { ShardClient } from '#shard-client';
import { MetadataView } from '#metadata';
import { Bus } from '#transport';
import { ReadTargets } from './read-targets';

@Global()
@Module({
  providers: [
    ReadTargets,
    {
      provide: ShardClient,
      inject: [Bus, MetadataView],
      useFactory: (bus: Bus, metadata: MetadataView) => new ShardClient(bus, metadata),
    },
  ],
  exports: [ReadTargets, ShardClient],
})
export class ShardsModule {}
