import { Module } from '@nestjs/common';
import { CommandExecutor } from './command-executor';
import { CommandsController } from './commands.controller';
import { IndexStreams } from './index-streams';
import { MetadataWriter } from './metadata-writer';

@Module({
  controllers: [CommandsController],
  providers: [CommandExecutor, IndexStreams, MetadataWriter],
  exports: [CommandExecutor, MetadataWriter],
})
export class CommandsModule {}
