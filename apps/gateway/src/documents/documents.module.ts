import { Module } from '@nestjs/common';
import { BulkController } from './bulk.controller';
import { DocumentReads } from './document-reads';
import { DocumentWrites } from './document-writes';
import { GetController } from './get.controller';
import { MultiGetController } from './multi-get.controller';
import { WriteController } from './write.controller';

@Module({
  controllers: [BulkController, GetController, MultiGetController, WriteController],
  providers: [DocumentReads, DocumentWrites],
  exports: [DocumentReads, DocumentWrites],
})
export class DocumentsModule {}
