import { Global, Module } from '@nestjs/common';
import { AllocationExplainController } from '../cluster/allocation-explain.controller';
import { ClusterStateController } from './cluster-state.controller';
import { ClusterStatsController } from './cluster-stats.controller';
import { IndexStatsController } from './index-stats.controller';
import { NodeSurvey } from './node-survey';
import { NodesController } from './nodes.controller';
import { ShardSurvey } from './shard-survey';

@Global()
@Module({
  controllers: [
    AllocationExplainController,
    ClusterStateController,
    ClusterStatsController,
    IndexStatsController,
    NodesController,
  ],
  providers: [NodeSurvey, ShardSurvey],
  exports: [NodeSurvey, ShardSurvey],
})
export class MonitoringModule {}
