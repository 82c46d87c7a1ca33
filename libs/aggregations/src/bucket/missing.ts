import type { DslObject } from '#query';
import type { AnyAggregator } from '../aggregator';
import { mapSlices, markRows, pick, positionsIn } from '../rows/selection';
import { ANY_KIND, FieldOptions } from '../values/field-options';
import { singleBucket } from './single-bucket';

export function parseMissing(options: DslObject): AnyAggregator {
  const field = new FieldOptions(options, ANY_KIND);
  return singleBucket('missing', async (selection, context) => {
    const source = field.bind(context);
    const slices = await mapSlices(selection, async (slice) => {
      const hasValue = markRows(slice.segment, (await source.occurrences(slice)).rows);
      const lacksValue = hasValue.map((mark) => 1 - mark);
      return pick(slice, positionsIn(slice, lacksValue));
    });
    return { ...selection, slices };
  });
}
