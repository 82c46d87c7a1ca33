import { Module } from '@nestjs/common';
import { CommandsModule } from './commands/commands.module';
import { LeadershipModule } from './leadership/leadership.module';
import { LifecycleModule } from './lifecycle/lifecycle.module';
import { NodesModule } from './nodes/nodes.module';
import { ResizeModule } from './resize/resize.module';
import { RolloverModule } from './rollover/rollover.module';
import { SnapshotsModule } from './snapshots/snapshots.module';

@Module({
  imports: [
    CommandsModule,
    LeadershipModule,
    LifecycleModule,
    NodesModule,
    ResizeModule,
    RolloverModule,
    SnapshotsModule,
  ],
})
export class ControllerModule {}
