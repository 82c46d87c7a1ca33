import { setMaxListeners } from 'node:events';
import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { defer, finalize, mergeMap, retry, type Subscription } from 'rxjs';
import { indexByUuid, type IndexMetadata, MetadataView } from '#metadata';
import { SyncShard } from '#protocol';
import { ShardClient } from '#shard-client';
import { MetadataWriter } from '../commands/metadata-writer';
import { Leadership } from '../leadership/leadership';

const RETRY_MS = 1000;

/** Records when an index that is filled from elsewhere has all its events, which frees their source. */
@Injectable()
export class FillingWatch implements OnModuleInit, OnModuleDestroy {
  private watching?: Subscription;
  private readonly closing = new AbortController();

  constructor(
    private readonly view: MetadataView,
    private readonly writer: MetadataWriter,
    private readonly shards: ShardClient,
    private readonly leadership: Leadership,
  ) {
    setMaxListeners(0, this.closing.signal);
  }

  onModuleInit(): void {
    const watched = new Set<string>();
    const fillings = this.view.changes.pipe(
      mergeMap(({ indices }) =>
        [...indices.values()].filter(({ filling, uuid }) => filling && !watched.has(uuid)),
      ),
      mergeMap((index) => {
        watched.add(index.uuid);
        return defer(() => this.awaitFilled(index)).pipe(
          retry({ delay: RETRY_MS }),
          finalize(() => watched.delete(index.uuid)),
        );
      }),
    );
    this.watching = this.leadership.whileLeading(fillings).subscribe();
  }

  onModuleDestroy(): void {
    this.watching?.unsubscribe();
    this.closing.abort();
  }

  /** For a caller that has seen every shard of the index start. */
  async complete(uuid: string): Promise<void> {
    await this.writer.write({ type: 'complete_filling', uuid });
  }

  private async awaitFilled(index: IndexMetadata): Promise<void> {
    const filling = indexByUuid(this.view.current, index.uuid)?.filling;
    if (!filling || filling.failure !== undefined) return;
    const options = { signal: this.closing.signal, patienceMs: Infinity };
    await this.shards.callEach(index, SyncShard, {}, options);
    await this.complete(index.uuid);
  }
}
