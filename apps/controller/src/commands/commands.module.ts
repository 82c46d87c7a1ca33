import { Module } from '@nestjs/common';
import { MetadataView } from '#metadata';
import { ShardClient } from '#shard-client';
import { Bus } from '#transport';
import { CommandExecutor } from './command-executor';
import { CommandsController } from './commands.controller';
import { IndexStreams } from './index-streams';
import { MetadataWriter } from './metadata-writer';

@Module({
  controllers: [CommandsController],
  providers: [
    CommandExecutor,
    IndexStreams,
    MetadataWriter,
    {
      provide: ShardClient,
      inject: [Bus, MetadataView],
      useFactory: (bus: Bus, metadata: MetadataView) => new ShardClient(bus, metadata),
    },
  ],
  exports: [CommandExecutor, MetadataWriter, ShardClient],
})
export class CommandsModule {}
