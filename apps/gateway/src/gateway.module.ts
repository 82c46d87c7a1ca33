import { Module } from '@nestjs/common';
import { AnalysisModule } from './analysis/analysis.module';
import { HttpModule } from './http/http.module';
import { ShardsModule } from './shards/shards.module';

@Module({
  imports: [
    // One module to a line, each with the routes of one part of the API.
    HttpModule,
    ShardsModule,
    AnalysisModule,
  ],
})
export class GatewayModule {}
