import { Global, Module } from '@nestjs/common';
import { AgeingController } from './ageing.controller';
import { IndexFinder } from './index-finder';
import { IndexStateController } from './index-state.controller';
import { IndicesController } from './indices.controller';
import { MaintenanceController } from './maintenance.controller';
import { MappingsController } from './mappings.controller';
import { ResizeController } from './resize.controller';
import { ResolveController } from './resolve.controller';
import { RolloverController } from './rollover.controller';
import { SettingsController } from './settings.controller';
import { ShardBroadcast } from './shard-broadcast';

@Global()
@Module({
  controllers: [
    AgeingController,
    IndicesController,
    IndexStateController,
    MaintenanceController,
    MappingsController,
    ResizeController,
    ResolveController,
    RolloverController,
    SettingsController,
  ],
  providers: [IndexFinder, ShardBroadcast],
  exports: [IndexFinder, ShardBroadcast],
})
export class IndicesModule {}
