import { Inject, Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import type { Logger } from 'pino';
import { finalize, type Subscription } from 'rxjs';
import type { Clock } from '#events';
import { needsAttention } from '#lifecycle';
import { type ClusterMetadata, indexByUuid, MetadataView } from '#metadata';
import { CLOCK, LOGGER } from '#platform';
import { MetadataWriter } from '../commands/metadata-writer';
import { Leadership } from '../leadership/leadership';
import { IndexDriver } from './index-driver';
import { LifecycleShards } from './lifecycle-shards';

/**
 * Keeps a driver for each managed index, and wakes it when the metadata changes or its shards grow. All progress is in
 * the log, so a new runner, or a second one, goes on where another stopped.
 */
@Injectable()
export class LifecycleRunner implements OnApplicationBootstrap, OnModuleDestroy {
  /** By the uuid of the index. */
  private readonly drivers = new Map<string, IndexDriver>();
  private following?: Subscription;

  constructor(
    private readonly view: MetadataView,
    private readonly writer: MetadataWriter,
    private readonly shards: LifecycleShards,
    private readonly leadership: Leadership,
    @Inject(CLOCK) private readonly clock: Clock,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  onApplicationBootstrap(): void {
    const changes = this.view.changes.pipe(finalize(() => this.stopDrivers()));
    this.following = this.leadership.whileLeading(changes).subscribe((metadata) => this.follow(metadata));
  }

  onModuleDestroy(): void {
    this.following?.unsubscribe();
  }

  /** Resolves once the index has rolled over, or was measured after this call and found not to be due. */
  async grew(uuid: string): Promise<void> {
    await this.view.fresh();
    await this.drivers.get(uuid)?.grew();
  }

  private stopDrivers(): void {
    for (const driver of this.drivers.values()) driver.stop();
    this.drivers.clear();
  }

  private follow(metadata: ClusterMetadata): void {
    for (const [uuid, driver] of this.drivers) {
      const index = indexByUuid(metadata, uuid);
      if (index && needsAttention(metadata, index)) continue;
      driver.stop();
      this.drivers.delete(uuid);
    }
    const { view, writer, shards, clock, logger } = this;
    for (const index of metadata.indices.values()) {
      if (!needsAttention(metadata, index)) continue;
      const driver =
        this.drivers.get(index.uuid) ?? new IndexDriver(index.uuid, { view, writer, shards, clock, logger });
      this.drivers.set(index.uuid, driver);
      driver.notice(metadata, index);
    }
  }
}
