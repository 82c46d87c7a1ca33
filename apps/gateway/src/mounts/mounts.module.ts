import { Module } from '@nestjs/common';
import { MountStatisticsController } from './mount-statistics.controller';
import { MountController } from './mount.controller';

@Module({ controllers: [MountController, MountStatisticsController] })
export class MountsModule {}
