import { illegalArgument } from '#errors';
import type { DslObject } from '#query';
import type { Aggregator } from '../aggregator';
import { checked, executionError, readChoice } from '../options';
import type { NumberValues } from '../rows/number-keys';
import { FieldOptions, NUMERIC_KINDS, NUMERIC_VALUE_TYPES } from '../values/field-options';
import { patternFormat } from '../values/value-format';
import { type Sum, Sums, total } from './accumulators';
import { singleValue } from './numeric-metric';

export function parseWeightedAvg(options: DslObject): Aggregator<{ products: Sum; weights: Sum }> {
  const [value, weight] = ['value', 'weight'].map((name) => {
    const field = options.object(name, (object) => new FieldOptions(object, NUMERIC_KINDS));
    if (!field) throw illegalArgument(`[weighted_avg] requires [${name}]`);
    return field;
  });
  const format = checked(() => patternFormat(options.string('format')));
  // It can only say that the fields are numbers, which they must be anyway.
  readChoice(options, 'value_type', NUMERIC_VALUE_TYPES);
  return {
    shape: 'metric',
    async collect(selection, context) {
      const valueParts = await value.bind(context).numbers(selection);
      const weightParts = await weight.bind(context).numbers(selection);
      const products = new Sums(selection.ownerCount);
      const weights = new Sums(selection.ownerCount);
      for (const [part, { slice, at, values, origins }] of valueParts.entries()) {
        const weightOf = weightsByOrigin(weightParts[part], selection.slices[part].rows.length);
        for (let i = 0; i < at.length; i++) {
          const factor = weightOf[origins ? origins[i] : i];
          if (factor === SEVERAL)
            throw executionError('[weighted_avg] found a document with more than one weight');
          products.add(slice.owners ? slice.owners[i] : 0, values[at[i]] * factor);
          weights.add(slice.owners ? slice.owners[i] : 0, factor);
        }
      }
      const length = selection.ownerCount;
      return Array.from({ length }, (_, owner) => ({
        products: products.get(owner),
        weights: weights.get(owner),
      }));
    },
    reducer: () => (partials) => {
      const average =
        total(partials.map(({ products }) => products)) / total(partials.map(({ weights }) => weights));
      return singleValue('weighted_avg', average, format);
    },
  };
}

/** Stands for the weight of a row that has more than one. No field holds it. */
const SEVERAL = Infinity;

/** A row without a weight gets 0, and so counts for nothing. */
function weightsByOrigin({ at, values, origins }: NumberValues, length: number): Float64Array {
  const weights = new Float64Array(length);
  for (let i = 0; i < at.length; i++) {
    const isRepeat = origins && i > 0 && origins[i] === origins[i - 1];
    weights[origins ? origins[i] : i] = isRepeat ? SEVERAL : values[at[i]];
  }
  return weights;
}
