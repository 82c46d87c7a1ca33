import { type DynamicModule, Module } from '@nestjs/common';
import { AgeingController } from './ageing/ageing.controller';
import { Bases } from './ageing/bases';
import { SavedArchives } from './ageing/saved-archives';
import { AuditController } from './audit/audit.controller';
import { Recoveries } from './filling/recoveries';
import { ControllerLink } from './controller-link';
import { Seeds } from './filling/seeds';
import { SnapshotSeeds } from './filling/snapshot-seeds';
import { Membership } from './membership';
import { MonitoringController } from './monitoring/monitoring.controller';
import { NodeCheckController } from './monitoring/node-check.controller';
import { Mounts } from './mounts/mounts';
import { MountsController } from './mounts/mounts.controller';
import { DATA_NODE_OPTIONS, type DataNodeOptions } from './options';
import { SearchSlots } from './search/search-slots';
import { FieldMaximumController } from './shards/field-maximum.controller';
import { QueriesController } from './queries/queries.controller';
import { SearchController } from './search/search.controller';
import { GrowthReporter } from './shards/growth-reporter';
import { PeersController } from './shards/peers.controller';
import { ShardFactory } from './shards/shard-factory';
import { ShardHost } from './shards/shard-host';
import { ShardsController } from './shards/shards.controller';
import { ShardUploads } from './snapshots/shard-uploads';
import { SnapshotReader } from './snapshots/snapshot-reader';
import { SnapshotsController } from './snapshots/snapshots.controller';

@Module({
  controllers: [
    MonitoringController,
    NodeCheckController,
    PeersController,
    MountsController,
    AgeingController,
    AuditController,
    SearchController,
    QueriesController,
    ShardsController,
    SnapshotsController,
    FieldMaximumController,
  ],
  providers: [
    Bases,
    ControllerLink,
    GrowthReporter,
    Membership,
    Mounts,
    Recoveries,
    SearchSlots,
    SavedArchives,
    Seeds,
    SnapshotReader,
    SnapshotSeeds,
    ShardUploads,
    ShardFactory,
    ShardHost,
  ],
})
export class DataNodeModule {
  static of(options: DataNodeOptions): DynamicModule {
    return { module: DataNodeModule, providers: [{ provide: DATA_NODE_OPTIONS, useValue: options }] };
  }
}
