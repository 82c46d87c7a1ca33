import { Module } from '@nestjs/common';
import { CommandsModule } from '../commands/commands.module';
import { ResizeModule } from '../resize/resize.module';
import { RolloverModule } from '../rollover/rollover.module';
import { LifecycleRunner } from './lifecycle-runner';
import { LifecycleShards } from './lifecycle-shards';
import { LifecycleController } from './lifecycle.controller';

@Module({
  imports: [CommandsModule, ResizeModule, RolloverModule],
  controllers: [LifecycleController],
  providers: [LifecycleRunner, LifecycleShards],
})
export class LifecycleModule {}
