import { Module } from '@nestjs/common';
import { DocumentsModule } from '../documents/documents.module';
import { SearchModule } from '../search/search.module';
import { ByQueryController } from './by-query.controller';
import { JobRunner } from './job-runner';
import { ReindexController } from './reindex.controller';
import { RethrottleController } from './rethrottle.controller';

@Module({
  imports: [DocumentsModule, SearchModule],
  controllers: [ByQueryController, ReindexController, RethrottleController],
  providers: [JobRunner],
})
export class ReindexModule {}
