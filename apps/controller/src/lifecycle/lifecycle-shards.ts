import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { NamedSnapshot, ShardWork } from '#lifecycle';
import type { IndexFigures, IndexMetadata, ResizeCommand, ResizeOrder } from '#metadata';
import { MergeShard } from '#protocol';
import { ShardClient } from '#shard-client';
import { ResizeService } from '../resize/resize.service';
import { RolloverService } from '../rollover/rollover.service';
import { LifecycleSnapshots } from './lifecycle-snapshots';

/** Does on the real shards what lifecycle's steps ask for. */
@Injectable()
export class LifecycleShards implements ShardWork {
  constructor(
    private readonly shards: ShardClient,
    private readonly rollovers: RolloverService,
    private readonly resizes: ResizeService,
    private readonly snapshots: LifecycleSnapshots,
  ) {}

  async measure(index: IndexMetadata): Promise<IndexFigures['shards']> {
    return (await this.rollovers.figuresOf(index)).shards;
  }

  async merge(index: IndexMetadata, maxSegments: number): Promise<void> {
    await this.shards.callEach(index, MergeShard, { maxSegments });
  }

  takeSnapshot(named: NamedSnapshot, index: IndexMetadata): Promise<string> {
    return this.snapshots.take(named, index);
  }

  deleteSnapshot(named: NamedSnapshot): Promise<void> {
    return this.snapshots.delete(named);
  }

  prepareResize(order: ResizeOrder): Promise<ResizeCommand> {
    return this.resizes.prepare(order, randomUUID());
  }
}
