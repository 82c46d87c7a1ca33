import { shortestFloat } from '#mapping';
import type { Query, Weight } from '#query';
import type { Hit } from '#segments';
import type { ShardContext } from '../shard/shard-context';
import type { SearchHit } from './search-hit';

/** Tells which of a search's named queries a hit matches. */
export class MatchedQueries {
  private weights?: [string, Weight][];

  constructor(
    private readonly context: ShardContext,
    private readonly queries: ReadonlyMap<string, Query>,
    private readonly withScores: boolean,
  ) {}

  async of({ segment, row }: Hit): Promise<SearchHit['matched_queries']> {
    const matched = new Map<string, number>();
    const within = Int32Array.of(row);
    for (const [name, weight] of (this.weights ??= await this.weigh())) {
      const { rows, scores } = await weight.matches(segment, { scores: this.withScores, within });
      if (rows.length > 0) matched.set(name, shortestFloat(scores?.[0] ?? 0));
    }
    if (matched.size === 0) return undefined;
    return this.withScores ? matched : [...matched.keys()];
  }

  private async weigh(): Promise<[string, Weight][]> {
    const weights: [string, Weight][] = [];
    for (const [name, query] of this.queries) weights.push([name, await query.weight(this.context.search)]);
    return weights;
  }
}
