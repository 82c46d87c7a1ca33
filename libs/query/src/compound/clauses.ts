import type { SegmentView } from '#segments';
import type { Checkpoint } from '../checkpoint';
import type { MatchOptions, Query, ShardSearch, Weight } from '../query';
import { RowTally, type Tally, type TallyOptions } from '../rows/row-tally';

export async function weighEach(
  queries: readonly Query[],
  search: ShardSearch,
  boost = 1,
): Promise<Weight[]> {
  const weights: Weight[] = [];
  for (const query of queries) weights.push(await query.weight(search, boost));
  return weights;
}

export async function totalCost(weights: readonly Weight[], segment: SegmentView): Promise<number> {
  let total = 0;
  for (const weight of weights) total += await weight.cost(segment);
  return total;
}

/** Runs each clause of a disjunction. They are scored if the options ask for sums or bests. */
export async function tallyClauses(
  weights: readonly Weight[],
  segment: SegmentView,
  options: TallyOptions & Pick<MatchOptions, 'within'>,
  checkpoint: Checkpoint,
): Promise<Tally> {
  const tally = new RowTally(segment.rowCount, options);
  const request = { scores: Boolean(options.sums || options.bests), within: options.within };
  for (const weight of weights) {
    tally.add(await weight.matches(segment, request));
    await checkpoint.pause();
  }
  return tally.finish();
}
