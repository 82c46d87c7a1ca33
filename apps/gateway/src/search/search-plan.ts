import type { Micros } from '#events';
import type { ScoringCounts, SearchRequest, ShardSubject } from '#search';

export interface SearchedShard {
  uuid: string;
  subject: ShardSubject;
  /** Unset: the present. */
  asOf?: Micros;
  /** For a read that has begun: the horizon of its history then, or 0. It cannot go on if it needs what went since. */
  horizon?: Micros;
  /** Which of its copies may answer, as the parameter says it. */
  preference?: string;
}

/** A search with its names resolved. It is plain data, so a long read can store it and go on anywhere. */
export interface SearchPlan {
  request: SearchRequest;
  /** In the order of their ordinals. */
  shards: SearchedShard[];
  /** What `now` means in date math. */
  now: Micros;
  /** Whether the shards that fail or run out of time are reported and done without. */
  allowsPartial: boolean;
  /** For `dfs_query_then_fetch`. */
  counts?: ScoringCounts;
  /** Milliseconds after which the search is cancelled. Unset or -1: never. */
  cancelAfter?: number;
  /** Whether there are more shards than `pre_filter_shard_size`. */
  maySkip?: boolean;
  /** From `batched_reduce_size` and `max_concurrent_shard_requests`. */
  batchSize?: number;
  concurrency?: number;
}

/** What a search reads. */
export interface SearchScope {
  request: SearchRequest;
  shards: SearchedShard[];
  /** The time that terms lookups read at. Unset: the present. */
  asOf?: Micros;
}
