import { Module } from '@nestjs/common';
import { CommandsModule } from '../commands/commands.module';
import { BackgroundWork } from './background-work';
import { MountService } from './mount.service';
import { RepositoriesService } from './repositories.service';
import { RestoreService } from './restore.service';
import { ShardSaver } from './shard-saver';
import { SnapshotCreation } from './snapshot-creation';
import { SnapshotDeletion } from './snapshot-deletion';
import { SnapshotReports } from './snapshot-reports';
import { SnapshotsController } from './snapshots.controller';

const SERVICES = [RepositoriesService, SnapshotCreation, SnapshotDeletion, SnapshotReports];

@Module({
  imports: [CommandsModule],
  controllers: [SnapshotsController],
  providers: [BackgroundWork, MountService, RestoreService, ShardSaver, ...SERVICES],
  exports: [BackgroundWork, ...SERVICES],
})
export class SnapshotsModule {}
