import { Module } from '@nestjs/common';
import { DocumentsModule } from '../documents/documents.module';
import { DocumentHistory } from './document-history';
import { VersionsController } from './versions.controller';

@Module({ imports: [DocumentsModule], controllers: [VersionsController], providers: [DocumentHistory] })
export class VersionsModule {}
