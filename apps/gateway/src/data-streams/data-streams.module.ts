import { Module } from '@nestjs/common';
import { DataStreamFinder } from './data-stream-finder';
import { DataStreamLifecycleController } from './data-stream-lifecycle.controller';
import { DataStreamStatsController } from './data-stream-stats.controller';
import { DataStreamsController } from './data-streams.controller';

@Module({
  controllers: [DataStreamsController, DataStreamLifecycleController, DataStreamStatsController],
  providers: [DataStreamFinder],
})
export class DataStreamsModule {}
