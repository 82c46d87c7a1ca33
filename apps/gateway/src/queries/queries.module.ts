import { Module } from '@nestjs/common';
import { DocumentsModule } from '../documents/documents.module';
import { SearchModule } from '../search/search.module';
import { ExplainController } from './explain.controller';
import { QueryValidation } from './query-validation';
import { ValidateController } from './validate.controller';

@Module({
  imports: [DocumentsModule, SearchModule],
  controllers: [ExplainController, ValidateController],
  providers: [QueryValidation],
})
export class QueriesModule {}
