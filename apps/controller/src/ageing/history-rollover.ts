import { Inject, Injectable } from '@nestjs/common';
import type { Clock } from '#events';
import {
  decide,
  historyStartOf,
  type IndexMetadata,
  judgeRollover,
  type MetadataEvent,
  MetadataView,
  shardsOf,
} from '#metadata';
import { CLOCK } from '#platform';
import { GetShardStatistics, type RollOverHistory, type RolloverOutcome, SealGeneration } from '#protocol';
import { type ShardStatistics } from '#shard';
import { ShardClient } from '#shard-client';
import type { RequestOf } from '#transport';
import { CommandExecutor } from '../commands/command-executor';

type RolledOver = MetadataEvent<'history_rolled_over'>;

/** Seals an index's superseded versions into a generation. The conditions count those versions, not its documents. */
@Injectable()
export class HistoryRollover {
  constructor(
    private readonly view: MetadataView,
    private readonly executor: CommandExecutor,
    private readonly shards: ShardClient,
    @Inject(CLOCK) private readonly clock: Clock,
  ) {}

  async rollOver({
    name,
    conditions,
    dryRun,
    ...submission
  }: RequestOf<typeof RollOverHistory>): Promise<RolloverOutcome> {
    const command = { type: 'roll_over_history' as const, name };
    for (;;) {
      const metadata = await this.view.fresh();
      const earlier = this.view.eventOf(submission.origin.id) as RolledOver | undefined;
      if (earlier) return outcomeOf(earlier, true, true);

      const plan = decide(metadata, command, submission.origin, this.clock.now()) as RolledOver;
      const index = metadata.indices.get(plan.index)!;
      const statistics = await Promise.all(shardsOf(index).map((shard) => this.measure(index, shard)));
      const { due, met } = judgeRollover(conditions, {
        ageMs: Math.max(0, this.clock.now() - historyStartOf(index)) / 1000,
        shards: statistics.map(({ unsealed }) => ({ documents: unsealed.versions, bytes: unsealed.bytes })),
      });
      if (dryRun || !due) return outcomeOf({ ...plan, met_conditions: met }, false, false);

      const time = Math.max(...statistics.map((shard) => shard.time));
      const measured = { uuid: index.uuid, generations: index.history?.last?.number ?? 0, time };
      const { event, acknowledged } = await this.executor.execute(
        { ...command, measured, metConditions: met },
        submission,
      );
      if (event) return outcomeOf(event as RolledOver, true, acknowledged);
    }
  }

  /** A shard that has yet to make the last seal would count those versions a second time. */
  private async measure(index: IndexMetadata, shard: number): Promise<ShardStatistics> {
    const until = index.history?.last?.until;
    if (until !== undefined) await this.shards.call(index, shard, SealGeneration, { until });
    return this.shards.call(index, shard, GetShardStatistics, {});
  }
}

function outcomeOf(event: RolledOver, rolledOver: boolean, acknowledged: boolean): RolloverOutcome {
  return {
    oldIndex: event.index,
    newIndex: event.new_index.index,
    metConditions: event.met_conditions,
    rolledOver,
    acknowledged,
  };
}
