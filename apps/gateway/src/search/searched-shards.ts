import { illegalArgument, unsupported } from '#errors';
import type { Micros } from '#events';
import { type IndexMetadata, type ReadTarget, shardsForRouting } from '#metadata';
import { matchesWildcard } from '#notation';
import type { SearchedShard } from './search-plan';

/** These ask for a copy that the primary, which serves every search, always is or may stand in for. */
const MET_BY_PRIMARY =
  /^(_local|_only_local|_primary|_primary_first|_replica_first|_prefer_nodes:.+|[^_].*|)$/s;

/** The shards of some targets that routing and `preference` leave, in the order of index and shard. */
export function searchedShardsOf(targets: readonly ReadTarget[], preference = ''): SearchedShard[] {
  const [, listed, copies] = /^(?:_shards:([^|]*)\|?)?(.*)$/s.exec(preference)!;
  const wanted = listed?.split(',').map(shardNumberOf);
  const shards: SearchedShard[] = [];
  for (const { index, history, asOf, filter, routing } of targets) {
    const numbers = shardsForRouting(index, routing).filter((shard) => wanted?.includes(shard) ?? true);
    const aliases = [...index.aliases.keys()];
    for (const [placeInIndex, shard] of numbers.entries()) {
      checkCopies(copies, index, shard);
      const place = { shard, ordinal: shards.length, placeInIndex, shardsInIndex: numbers.length };
      shards.push({
        uuid: index.uuid,
        asOf,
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

function checkCopies(preference: string, index: IndexMetadata, shard: number): void {
  if (MET_BY_PRIMARY.test(preference)) return;
  const nodes = /^_only_nodes:(.+)$/.exec(preference)?.[1].split(',');
  if (!nodes) throw unsupported(`the [preference] [${preference}]`);
  if (nodes.some((pattern) => matchesWildcard(pattern, index.primaries[shard] ?? ''))) return;
  throw illegalArgument(`none of the nodes [${nodes.join()}] serves shard [${shard}] of [${index.name}]`);
}

/** The past time that all the targets are read as of, if there is one. */
export function commonTimeOf(targets: readonly ReadTarget[]): Micros | undefined {
  const asOf = targets.at(0)?.asOf;
  return targets.every((target) => target.asOf === asOf) ? asOf : undefined;
}
