import { Module } from '@nestjs/common';
import { CommandExecutor } from './command-executor';
import { CommandsController } from './commands.controller';
import { IndexStreams } from './index-streams';
import { MetadataWriter } from './metadata-writer';
import { ShardCaller } from './shard-caller';

@Module({
  controllers: [CommandsController],
  providers: [CommandExecutor, IndexStreams, MetadataWriter, ShardCaller],
  exports: [CommandExecutor, MetadataWriter, ShardCaller],
})
export class CommandsModule {}
