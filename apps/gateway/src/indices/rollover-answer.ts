import type { MetadataView, RolloverConditions } from '#metadata';
import type { RolloverOutcome } from '#protocol';
import { Flag } from '../http';
import { ActiveShardsParameters, type ShardWait } from './shard-wait';

export class RolloverParameters extends ActiveShardsParameters {
  @Flag() dry_run?: boolean;
}

export async function answerRollover(
  { conditions, dryRun }: { conditions: RolloverConditions; dryRun: boolean },
  outcome: RolloverOutcome,
  wait: ShardWait,
  metadata: MetadataView,
): Promise<object> {
  const results = Object.entries(conditions).map(([name, threshold]) => [
    `[${name}: ${threshold}]`,
    name in outcome.metConditions,
  ]);
  return {
    acknowledged: false,
    shards_acknowledged: false,
    ...(outcome.rolledOver && (await wait.answer(outcome.acknowledged, metadata, [outcome.newIndex]))),
    old_index: outcome.oldIndex,
    new_index: outcome.newIndex,
    rolled_over: outcome.rolledOver,
    dry_run: dryRun,
    conditions: Object.fromEntries(results),
  };
}
