import { Module } from '@nestjs/common';
import { CommandsModule } from '../commands/commands.module';
import { NodeWatch } from './node-watch';
import { NodesController } from './nodes.controller';

@Module({ imports: [CommandsModule], controllers: [NodesController], providers: [NodeWatch] })
export class NodesModule {}
