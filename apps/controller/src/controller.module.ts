import { Module } from '@nestjs/common';
import { AgeingModule } from './ageing/ageing.module';
import { CommandsModule } from './commands/commands.module';
import { LeadershipModule } from './leadership/leadership.module';
import { LifecycleModule } from './lifecycle/lifecycle.module';
import { NodesModule } from './nodes/nodes.module';
import { ResizeModule } from './resize/resize.module';
import { RolloverModule } from './rollover/rollover.module';
import { SnapshotPoliciesModule } from './snapshot-policies/snapshot-policies.module';
import { SnapshotsModule } from './snapshots/snapshots.module';

@Module({
  imports: [
    AgeingModule,
    CommandsModule,
    LeadershipModule,
    LifecycleModule,
    NodesModule,
    ResizeModule,
    RolloverModule,
    SnapshotPoliciesModule,
    SnapshotsModule,
  ],
})
export class ControllerModule {}
