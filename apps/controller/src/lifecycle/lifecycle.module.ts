import { Module } from '@nestjs/common';
import { CommandsModule } from '../commands/commands.module';
import { ResizeModule } from '../resize/resize.module';
import { RolloverModule } from '../rollover/rollover.module';
import { SnapshotsModule } from '../snapshots/snapshots.module';
import { LifecycleRunner } from './lifecycle-runner';
import { LifecycleShards } from './lifecycle-shards';
import { LifecycleSnapshots } from './lifecycle-snapshots';
import { LifecycleController } from './lifecycle.controller';

@Module({
  imports: [CommandsModule, ResizeModule, RolloverModule, SnapshotsModule],
  controllers: [LifecycleController],
  providers: [LifecycleRunner, LifecycleShards, LifecycleSnapshots],
})
export class LifecycleModule {}
