import { Module } from '@nestjs/common';
import { CommandsModule } from './commands/commands.module';
import { NodesModule } from './nodes/nodes.module';
import { RolloverModule } from './rollover/rollover.module';

@Module({ imports: [CommandsModule, NodesModule, RolloverModule] })
export class ControllerModule {}
