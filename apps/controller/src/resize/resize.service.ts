import { Inject, Injectable } from '@nestjs/common';
import { illegalArgument } from '#errors';
import type { Clock } from '#events';
import {
  fewestShards,
  type IndexMetadata,
  MetadataView,
  planResize,
  type ResizeCommand,
  type ResizeOrder,
  shardsOf,
  sourceShardsOf,
} from '#metadata';
import { CLOCK } from '#platform';
import {
  GetDocuments,
  GetShardStatistics,
  GetTreeHead,
  ListRoutedIds,
  type Outcome,
  type ResizeRequest,
  type Submission,
} from '#protocol';
import { sizeOf } from '#shard';
import { ShardClient } from '#shard-client';
import { CommandExecutor } from '../commands/command-executor';
import { FillingWatch } from './filling-watch';

/** Shrinks and clones an index with its whole history. */
@Injectable()
export class ResizeService {
  constructor(
    private readonly view: MetadataView,
    private readonly executor: CommandExecutor,
    private readonly shards: ShardClient,
    private readonly fillings: FillingWatch,
    @Inject(CLOCK) private readonly clock: Clock,
  ) {}

  /** It is acknowledged if the target was filled in time. If not, the filling goes on. */
  async resize(request: ResizeRequest, submission: Submission): Promise<Outcome> {
    for (;;) {
      await this.view.fresh();
      const earlier = this.view.eventOf(submission.origin.id);
      const outcome = earlier
        ? { event: earlier, metadataVersion: this.view.current.version, acknowledged: false }
        : await this.executor.execute(
            { type: 'resize_index', ...(await this.prepare(request, submission.origin.id)) },
            submission,
          );
      if (outcome.event?.type !== 'index_created') continue;
      if (outcome.acknowledged) await this.fillings.complete(outcome.event.uuid);
      return outcome;
    }
  }

  /** Measures the source and checks what only its shards know. `id` is that of the command to come. */
  async prepare({ maxShardBytes, ...asked }: ResizeRequest, id: string): Promise<ResizeCommand> {
    const context = { id, now: this.clock.now() };
    const { source } = planResize(this.view.current, asked, context);
    const order = maxShardBytes === undefined ? asked : await this.sized(asked, source, maxShardBytes);
    const { target } = planResize(this.view.current, order, context);
    if (order.kind === 'shrink') await this.checkIdsApart(source, target.primaries.length);
    const measured = { uuid: source.uuid, version: source.definition.version };
    if (order.asOf !== undefined) return { ...order, measured, until: order.asOf };
    const heads = await this.shards.callEach(source, GetTreeHead, {});
    const trees = heads.map(({ size, root }) => ({ size, root }));
    return { ...order, measured, trees, until: Math.max(...heads.map((head) => head.time)) };
  }

  /** The fewest shards that keep under the size on average. If no smaller number does, it becomes a clone. */
  private async sized(
    order: ResizeOrder,
    source: IndexMetadata,
    maxShardBytes: number,
  ): Promise<ResizeOrder> {
    const statistics = await this.shards.callEach(source, GetShardStatistics, {});
    const bytes = statistics.reduce((total, shard) => total + sizeOf(shard), 0);
    const count = fewestShards(source, bytes, maxShardBytes);
    const settings = { ...order.settings, 'index.number_of_shards': String(count) };
    return { ...order, settings, kind: count === source.shardCount ? 'clone' : 'shrink' };
  }

  /** Two histories under one id would become one, and a delete in either would end the other's document. */
  private async checkIdsApart(source: IndexMetadata, targetCount: number): Promise<void> {
    for (const shard of shardsOf(source)) {
      const joined = sourceShardsOf(
        Math.floor((shard * targetCount) / source.shardCount),
        targetCount,
        source.shardCount,
      );
      let ids: string[] = [];
      while ((ids = await this.shards.call(source, shard, ListRoutedIds, { after: ids.at(-1) })).length > 0) {
        for (const other of joined.filter((other) => other !== shard)) {
          const found = await this.shards.call(source, other, GetDocuments, {
            lookups: ids.map((id) => ({ id })),
          });
          const clash = found.find((version) => version !== undefined);
          if (!clash) continue;
          throw illegalArgument(
            `[${source.name}] cannot shrink to ${targetCount}: the id [${clash.id}] has a history in shards ${shard} and ` +
              `${other}, through different routing; use _reindex to copy the current documents instead`,
          );
        }
      }
    }
  }
}
