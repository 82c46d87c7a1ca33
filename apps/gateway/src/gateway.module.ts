import { Module } from '@nestjs/common';
import { AliasesModule } from './aliases/aliases.module';
import { AnalysisModule } from './analysis/analysis.module';
import { ChangesModule } from './changes/changes.module';
import { AuditModule } from './audit/audit.module';
import { DocumentsModule } from './documents/documents.module';
import { CatModule } from './cat/cat.module';
import { ClusterModule } from './cluster/cluster.module';
import { ConsoleModule } from './console/console.module';
import { DataStreamsModule } from './data-streams/data-streams.module';
import { FieldsModule } from './fields/fields.module';
import { HttpModule } from './http/http.module';
import { IndicesModule } from './indices/indices.module';
import { LifecycleModule } from './lifecycle/lifecycle.module';
import { MonitoringModule } from './monitoring/monitoring.module';
import { MountsModule } from './mounts/mounts.module';
import { OpenApiModule } from './openapi/openapi.module';
import { OperationsModule } from './operations/operations.module';
import { QueriesModule } from './queries/queries.module';
import { ReindexModule } from './reindex/reindex.module';
import { RejectedModule } from './rejected/rejected.module';
import { SearchModule } from './search/search.module';
import { ShardsModule } from './shards/shards.module';
import { SnapshotsModule } from './snapshots/snapshots.module';
import { TasksModule } from './tasks/tasks.module';
import { VersionsModule } from './versions/versions.module';
import { TemplatesModule } from './templates/templates.module';

@Module({
  imports: [
    HttpModule,
    ShardsModule,
    DocumentsModule,
    SearchModule,
    QueriesModule,
    ReindexModule,
    SnapshotsModule,
    MountsModule,
    TasksModule,
    VersionsModule,
    ChangesModule,
    RejectedModule,
    ClusterModule,
    IndicesModule,
    AliasesModule,
    TemplatesModule,
    DataStreamsModule,
    AnalysisModule,
    FieldsModule,
    AuditModule,
    MonitoringModule,
    CatModule,
    ConsoleModule,
    OperationsModule,
    OpenApiModule,
    LifecycleModule,
  ],
})
export class GatewayModule {}
