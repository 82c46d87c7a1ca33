import { Module } from '@nestjs/common';
import { CommandsModule } from '../commands/commands.module';
import { SnapshotsModule } from '../snapshots/snapshots.module';
import { PolicyRuns } from './policy-runs';
import { RetentionRuns } from './retention-runs';
import { SnapshotPoliciesController } from './snapshot-policies.controller';
import { SnapshotScheduler } from './snapshot-scheduler';

@Module({
  imports: [CommandsModule, SnapshotsModule],
  controllers: [SnapshotPoliciesController],
  providers: [PolicyRuns, RetentionRuns, SnapshotScheduler],
})
export class SnapshotPoliciesModule {}
