import { Module } from '@nestjs/common';
import { CommandsModule } from '../commands/commands.module';
import { SnapshotsModule } from '../snapshots/snapshots.module';
import { AgeingController } from './ageing.controller';
import { HistoryPolicies } from './history-policies';
import { HistoryRollover } from './history-rollover';
import { LogTrimming } from './log-trimming';
import { TrimSnapshots } from './trim-snapshots';

@Module({
  imports: [CommandsModule, SnapshotsModule],
  controllers: [AgeingController],
  providers: [HistoryPolicies, HistoryRollover, LogTrimming, TrimSnapshots],
})
export class AgeingModule {}
