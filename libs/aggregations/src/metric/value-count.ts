import type { DslObject } from '#query';
import type { Aggregator } from '../aggregator';
import { countEntries, mapSlices } from '../rows/selection';
import { ANY_KIND, FieldOptions } from '../values/field-options';
import { RAW } from '../values/value-format';
import { singleValue } from './numeric-metric';

export function parseValueCount(options: DslObject): Aggregator<number> {
  const field = new FieldOptions(options, ANY_KIND);
  return {
    shape: 'metric',
    async collect(selection, context) {
      const source = field.bind(context);
      const slices = await mapSlices(selection, (slice) => source.occurrences(slice));
      return Array.from(countEntries(slices, selection.ownerCount));
    },
    reducer: () => (partials) => {
      const count = partials.reduce((all, partial) => all + partial, 0);
      return singleValue('value_count', count, RAW);
    },
  };
}
