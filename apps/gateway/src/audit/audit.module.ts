import { Module } from '@nestjs/common';
import { DocumentsModule } from '../documents/documents.module';
import { AuditTargets } from './audit-targets';
import { CheckpointsController } from './checkpoints.controller';
import { EventsController } from './events.controller';
import { MetadataTree } from './metadata-tree';
import { ProofsController } from './proofs.controller';
import { TrailController } from './trail.controller';

@Module({
  imports: [DocumentsModule],
  controllers: [CheckpointsController, EventsController, ProofsController, TrailController],
  providers: [AuditTargets, MetadataTree],
})
export class AuditModule {}
