import { Module } from '@nestjs/common';
import { AnalysisModule } from './analysis/analysis.module';
import { DocumentsModule } from './documents/documents.module';
import { HttpModule } from './http/http.module';
import { ShardsModule } from './shards/shards.module';
import { VersionsModule } from './versions/versions.module';

@Module({
  imports: [
    // One module to a line, each with the routes of one part of the API.
    HttpModule,
    ShardsModule,
    DocumentsModule,
    VersionsModule,
    AnalysisModule,
  ],
})
export class GatewayModule {}
