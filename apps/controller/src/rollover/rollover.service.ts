import { Inject, Injectable } from '@nestjs/common';
import type { Clock } from '#events';
import {
  decide,
  type IndexFigures,
  type IndexMetadata,
  judgeRollover,
  type MetadataEvent,
  MetadataView,
} from '#metadata';
import { CLOCK } from '#platform';
import { GetShardStatistics, type RolloverOutcome, type RolloverRequest, type Submission } from '#protocol';
import { sizeOf } from '#shard';
import { ShardClient } from '#shard-client';
import { CommandExecutor } from '../commands/command-executor';

type RolledOver = MetadataEvent<'rolled_over'>;

@Injectable()
export class RolloverService {
  constructor(
    private readonly view: MetadataView,
    private readonly executor: CommandExecutor,
    private readonly shards: ShardClient,
    @Inject(CLOCK) private readonly clock: Clock,
  ) {}

  /** Of callers who find the same conditions met at once, one rolls over; the others then judge the new index. */
  async rollOver(request: RolloverRequest, submission: Submission): Promise<RolloverOutcome> {
    const { conditions, dryRun, ...order } = request;
    const command = { type: 'roll_over' as const, ...order };
    for (;;) {
      const metadata = await this.view.fresh();
      const earlier = this.view.eventOf(submission.origin.id) as RolledOver | undefined;
      if (earlier) return outcomeOf(earlier, { rolledOver: true, acknowledged: true });

      // Deciding without appending finds both indices, and refuses a rollover that could never happen.
      const plan = decide(metadata, command, submission.origin, this.clock.now()) as RolledOver;
      const old = metadata.indices.get(plan.old_index.index)!;
      const isConditional = Object.keys(conditions).length > 0;
      const { due, met } = isConditional
        ? judgeRollover(conditions, await this.figuresOf(old))
        : { due: true, met: {} };
      if (dryRun || !due) {
        return outcomeOf({ ...plan, met_conditions: met }, { rolledOver: false, acknowledged: false });
      }

      const judged = { ...command, from: isConditional ? old.uuid : undefined, metConditions: met };
      const { event, acknowledged } = await this.executor.execute(judged, submission);
      if (event) return outcomeOf(event as RolledOver, { rolledOver: true, acknowledged });
    }
  }

  async figuresOf(index: IndexMetadata): Promise<IndexFigures> {
    const statistics = await this.shards.callEach(index, GetShardStatistics, {});
    return {
      ageMs: Math.max(0, this.clock.now() - index.createdAt) / 1000,
      shards: statistics.map((shard) => ({ documents: shard.documents, bytes: sizeOf(shard) })),
    };
  }
}

function outcomeOf(
  event: RolledOver,
  result: Pick<RolloverOutcome, 'rolledOver' | 'acknowledged'>,
): RolloverOutcome {
  const { old_index, new_index, met_conditions } = event;
  return { oldIndex: old_index.index, newIndex: new_index.index, metConditions: met_conditions, ...result };
}
