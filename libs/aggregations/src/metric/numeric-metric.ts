import type { DslObject } from '#query';
import type { Aggregator } from '../aggregator';
import type { Result } from '../result';
import type { NumberValues } from '../rows/number-keys';
import { FieldOptions, NUMERIC_KINDS } from '../values/field-options';
import type { ValueFormat } from '../values/value-format';

export interface NumericMetric<Partial> {
  /** Gives the function that makes each owner's partial result. */
  collect(parts: readonly NumberValues[], ownerCount: number): (owner: number) => Partial;
  reduce(partials: Partial[], format: ValueFormat): Result;
}

/** An aggregation that sums up the numbers of one field. */
export function numericMetric<Partial>(
  options: DslObject,
  metric: NumericMetric<Partial>,
): Aggregator<Partial> {
  const field = new FieldOptions(options, NUMERIC_KINDS);
  return {
    shape: 'metric',
    async collect(selection, context) {
      const partialOf = metric.collect(await field.bind(context).numbers(selection), selection.ownerCount);
      return Array.from({ length: selection.ownerCount }, (_, owner) => partialOf(owner));
    },
    reducer(context) {
      const { format } = field.bind(context);
      return (partials) => metric.reduce(partials, format);
    },
  };
}

/** The result of a metric with one value. One that is not finite means that there was nothing to measure. */
export function singleValue(type: string, value: number, format: ValueFormat): Result {
  return {
    type,
    fields: Number.isFinite(value) ? format.fieldsOf('value', value) : { value: null },
    metric: (name) => (name === undefined || name === 'value' ? value : undefined),
  };
}
