// What a gateway and a shard say to each other in a search. All of it is plain data.
import type { ShardAggregations } from '#aggregations';
import type { Micros } from '#events';
import type { JsonObject } from '#json';
import type { SearchHit } from '../fetch/search-hit';
import type { SearchRequest } from '../request/search-request';
import type { Candidate, Position } from '../sort/candidate';
import type { SortKind } from '../sort/sort-key';
import type { ScoringCounts } from './scoring-counts';

/** What a shard is to one search. */
export interface ShardSubject {
  /** The name that its hits carry. */
  index: string;
  aliases: string[];
  shard: number;
  /** Its place among all the shards that are searched, which are in the order of index and shard. */
  ordinal: number;
  /** Whether every version is searched. */
  history: boolean;
  /** That of the aliases through which the index was reached. */
  filter?: JsonObject;
  /** From `indices_boost`. */
  boost?: number;
  /** Its place among the searched shards of its index, and their count: slices are dealt out over these. */
  placeInIndex: number;
  shardsInIndex: number;
}

export interface ShardRequest {
  request: SearchRequest;
  subject: ShardSubject;
  /** What `now` means in date math. */
  now: Micros;
  /** The sums over all shards, for `dfs_query_then_fetch`. */
  counts?: ScoringCounts;
}

export interface ShardQuery extends ShardRequest {
  /** Where a scroll stands. */
  after?: Position;
  /** The only shard of a search fetches its hits at once. */
  isOnlyShard: boolean;
  /** Whether a shard whose segments' bounds rule the query out is to leave it unrun. */
  maySkip?: boolean;
  maxBuckets: number;
}

export interface ShardFetch extends ShardRequest {
  candidates: Candidate[];
}

/** The best of some matches. */
export interface RankedMatches {
  total: number;
  maxScore?: number;
  /** Best first. */
  candidates: Candidate[];
  sortKinds: SortKind[];
}

export interface ShardResult extends RankedMatches {
  /** A read as of this time sees what the query saw. */
  time: Micros;
  /** From the only shard of a search: those of the candidates past `from`. */
  hits?: SearchHit[];
  aggregations?: ShardAggregations;
  /** Set if versions that might have counted have been deleted: the earliest time that is still whole. */
  cutAt?: Micros;
  isSkipped: boolean;
  timedOut: boolean;
  terminatedEarly: boolean;
}
