import type { DslObject } from '#query';
import type { AnyAggregator } from '../aggregator';
import { executionError } from '../options';
import type { Slice } from '../rows/selection';
import { singleBucket } from './single-bucket';

export function parseGlobal(_options: DslObject, ancestors: readonly string[]): AnyAggregator {
  if (ancestors.length > 0)
    throw executionError('A [global] aggregation must stand at the top level of [aggs]');
  const aggregator = singleBucket('global', async (_, { search, aliasFilter, needsScores }) => {
    const weight = await aliasFilter?.weight(search);
    const slices: Slice[] = [];
    for (const segment of search.view.segments) {
      const rows = weight ? (await weight.matches(segment, { scores: false })).rows : await segment.roots();
      slices.push({ segment, rows, scores: needsScores ? new Float32Array(rows.length).fill(1) : undefined });
    }
    return { ownerCount: 1, slices };
  });
  return { ...aggregator, readsWholeShard: true };
}
