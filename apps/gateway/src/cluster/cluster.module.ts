import { Global, Module } from '@nestjs/common';
import { ClusterHealth } from './cluster-health';
import { ClusterSettingsController } from './cluster-settings.controller';
import { ControllerClient } from './controller-client';
import { HealthController } from './health.controller';
import { InfoController } from './info.controller';
import { ShardStates } from './shard-states';

@Global()
@Module({
  controllers: [InfoController, HealthController, ClusterSettingsController],
  providers: [ControllerClient, ClusterHealth, ShardStates],
  exports: [ControllerClient, ClusterHealth, ShardStates],
})
export class ClusterModule {}
