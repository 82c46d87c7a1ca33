import { illegalArgument } from '#errors';
import type { Micros } from '#events';
import { type ReadTarget, shardsForRouting } from '#metadata';
import { checkPreference } from '#shard-client';
import type { SearchedShard } from './search-plan';

/** The shards of some targets that routing and `preference` leave, in the order of index and shard. */
export function searchedShardsOf(targets: readonly ReadTarget[], preference = ''): SearchedShard[] {
  const [, listed, copies] = /^(?:_shards:([^|]*)\|?)?(.*)$/s.exec(preference)!;
  const wanted = listed?.split(',').map(shardNumberOf);
  const shards: SearchedShard[] = [];
  for (const { index, history, asOf, filter, routing } of targets) {
    const numbers = shardsForRouting(index, routing).filter((shard) => wanted?.includes(shard) ?? true);
    const aliases = [...index.aliases.keys()];
    for (const [placeInIndex, shard] of numbers.entries()) {
      checkPreference(copies, index, shard);
      const place = { shard, ordinal: shards.length, placeInIndex, shardsInIndex: numbers.length };
      shards.push({
        uuid: index.uuid,
        asOf,
        preference: copies || undefined,
        subject: { index: index.name, aliases, history, filter, ...place },
      });
    }
  }
  return shards;
}

function shardNumberOf(text: string): number {
  if (/^\d+$/.test(text)) return Number(text);
  throw illegalArgument(`[_shards] in [preference] takes shard numbers, not [${text}]`);
}

/** The past time that all the targets are read as of, if there is one. */
export function commonTimeOf(targets: readonly ReadTarget[]): Micros | undefined {
  const asOf = targets.at(0)?.asOf;
  return targets.every((target) => target.asOf === asOf) ? asOf : undefined;
}
