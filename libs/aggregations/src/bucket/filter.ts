import type { JsonValue } from '#json';
import type { DslObject, Weight } from '#query';
import type { AnyAggregator, CollectContext } from '../aggregator';
import { takeWhole } from '../options';
import { distinctRows, mapSlices, markRows, pick, positionsIn, type Selection } from '../rows/selection';
import { singleBucket } from './single-bucket';

export function parseFilter(options: DslObject): AnyAggregator {
  const query = takeWhole(options);
  return singleBucket('filter', async (selection, context) => {
    const weight = await weightOf(query, selection, context);
    const slices = await mapSlices(selection, async (slice) => {
      const { segment, owners, scores } = slice;
      const { rows } = await weight.matches(segment, { scores: false, within: distinctRows(slice) });
      return owners || scores ? pick(slice, positionsIn(slice, markRows(segment, rows))) : { segment, rows };
    });
    return { ...selection, slices };
  });
}

export function weightOf(
  query: JsonValue,
  { nestedPath }: Selection,
  context: CollectContext,
): Promise<Weight> {
  return context.parseQuery(query, nestedPath).weight(context.search);
}
