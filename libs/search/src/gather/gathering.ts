import type { SearchRequest } from '../request/search-request';
import type { ShardResult } from '../shard/messages';
import { mergeRanked } from './merge';

/** Holds the results of shards as they come, and drops the candidates that can no longer reach the page. */
export class Gathering {
  /** How often the results have been merged, with the merge that makes the page. */
  reducePhases = 1;
  private readonly byOrdinal = new Map<number, ShardResult>();
  private unmerged = 0;

  /** `batchSize` is the most results whose candidates are all held at one time. */
  constructor(
    private readonly request: SearchRequest,
    private readonly batchSize: number,
  ) {}

  add(ordinal: number, result: ShardResult): void {
    if (this.unmerged >= this.batchSize) this.prune();
    this.byOrdinal.set(ordinal, result);
    this.unmerged++;
  }

  resultOf(ordinal: number): ShardResult | undefined {
    return this.byOrdinal.get(ordinal);
  }

  private prune(): void {
    const { request } = this;
    const results = [...this.byOrdinal].sort(([a], [b]) => a - b);
    const whole = { ...request, from: 0, size: request.from + request.size };
    const pruned = results.map(([, result]): ShardResult => ({ ...result, candidates: [] }));
    const parts = results.map(([, result]) => result);
    for (const { part, candidate } of mergeRanked(whole, parts).winners)
      pruned[part].candidates.push(candidate);
    results.forEach(([ordinal], part) => this.byOrdinal.set(ordinal, pruned[part]));
    this.unmerged = 1;
    this.reducePhases++;
  }
}
