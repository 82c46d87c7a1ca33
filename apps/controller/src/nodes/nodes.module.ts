import { Module } from '@nestjs/common';
import { CommandsModule } from '../commands/commands.module';
import { Allocator } from './allocator';
import { NodeWatch } from './node-watch';
import { NodesController } from './nodes.controller';

@Module({ imports: [CommandsModule], controllers: [NodesController], providers: [Allocator, NodeWatch] })
export class NodesModule {}
