import type { Micros } from '#events';
import type { ScoringCounts, SearchHit, ShardFetch, ShardQuery, ShardRequest, ShardResult } from '#search';
import { endpoint } from '#transport';
import type { ToShard } from './shard-endpoints';

/** Without `asOf`, a search reads the present. */
export type ToSearchedShard<Request = unknown> = ToShard<Request & { asOf?: Micros }>;

export const QueryShard = endpoint<ToSearchedShard<ShardQuery>, ShardResult>('search.query');

export const FetchHits = endpoint<ToSearchedShard<ShardFetch>, SearchHit[]>('search.fetch');

export const CountForScoring = endpoint<ToSearchedShard<ShardRequest>, ScoringCounts>(
  'search.scoring-counts',
);

/** The time as of which a shard will for ever answer as it does now. */
export const GetShardTime = endpoint<ToSearchedShard, Micros>('search.time');
