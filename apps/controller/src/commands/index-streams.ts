import { Inject, Injectable, type OnApplicationShutdown, type OnModuleInit } from '@nestjs/common';
import type { Logger } from 'pino';
import { exhaustMap, type Subscription, timer } from 'rxjs';
import { isAnnalError } from '#errors';
import { EventLog } from '#events';
import { type ClusterMetadata, indexByUuid, type IndexMetadata, MetadataView } from '#metadata';
import { LOGGER } from '#platform';
import { Leadership } from '../leadership/leadership';

/** Milliseconds between sweeps: far longer than any controller takes from making streams to appending their event. */
const SWEEP_INTERVAL_MS = 60_000;

/** Keeps the shards' streams in step with the metadata: made before an index's event, deleted after its last. */
@Injectable()
export class IndexStreams implements OnModuleInit, OnApplicationShutdown {
  private sweeps?: Subscription;
  /** The uuids that had streams but no index at the last sweep. */
  private strays = new Set<string>();

  constructor(
    private readonly log: EventLog,
    private readonly view: MetadataView,
    private readonly leadership: Leadership,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  onModuleInit(): void {
    const sweep = () =>
      this.sweep().catch((err: unknown) => this.logger.warn({ err }, 'could not sweep streams'));
    this.sweeps = this.leadership
      .whileLeading(timer(0, SWEEP_INTERVAL_MS).pipe(exhaustMap(sweep)))
      .subscribe();
  }

  onApplicationShutdown(): void {
    this.sweeps?.unsubscribe();
  }

  async createForNew(before: ClusterMetadata, after: ClusterMetadata): Promise<void> {
    for (const { uuid, shardCount, mount } of onlyIn(after, before)) {
      if (!mount) await this.log.createIndex(uuid, shardCount);
    }
  }

  /** Never fails: the deletion is in the log already, and a sweep finishes it. */
  async deleteForGone(before: ClusterMetadata, after: ClusterMetadata): Promise<void> {
    for (const { uuid, name } of onlyIn(before, after)) {
      await this.log.deleteIndex(uuid).catch((err: unknown) => {
        this.logger.warn({ err, index: name }, 'could not delete the streams of a deleted index yet');
      });
    }
  }

  /**
   * Deletes what a crash left behind: the streams of deleted indices, and empty streams whose event never came.
   * Streams that hold records but are unknown to the metadata are kept, since they may be the only copy of something.
   */
  async sweep(): Promise<void> {
    const uuids = await this.log.listIndices();
    const metadata = await this.view.fresh();
    const strays = uuids.filter((uuid) => !indexByUuid(metadata, uuid));
    for (const uuid of strays) {
      const isLeftover =
        metadata.graveyard.includes(uuid) || (this.strays.has(uuid) && (await this.isEmpty(uuid)));
      if (isLeftover) await this.log.deleteIndex(uuid);
    }
    this.strays = new Set(strays);
  }

  private async isEmpty(uuid: string): Promise<boolean> {
    try {
      return (await this.log.shard(uuid, 0).lastSequence()) === 0;
    } catch (error) {
      if (isAnnalError(error, 'log_missing_exception')) return true;
      throw error;
    }
  }
}

function onlyIn(metadata: ClusterMetadata, other: ClusterMetadata): IndexMetadata[] {
  if (metadata.indices === other.indices) return [];
  return [...metadata.indices.values()].filter(({ uuid }) => !indexByUuid(other, uuid));
}
