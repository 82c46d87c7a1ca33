import { illegalArgument } from '#errors';
import type { DslObject, Scalar } from '#query';
import type { Aggregator } from '../aggregator';
import { DATE_KINDS, FieldOptions } from '../values/field-options';
import type { ValueFormat } from '../values/value-format';
import { collectEveryBucket, type PartialBucket } from './bucket-partials';
import { readDateRounding } from './date-interval';
import { checkBounds, keepKeys } from './histogram-bounds';
import { HistogramSeries, type OpenBounds, roundedKeys } from './histogram-series';

export function parseDateHistogram(options: DslObject): Aggregator<PartialBucket<number>[]> {
  const field = new FieldOptions(options, DATE_KINDS);
  const { rounding, offset } = readDateRounding(options, field.zone);
  const series = new HistogramSeries(options);
  const extended = options.object('extended_bounds', readBounds) ?? {};
  const hard = options.object('hard_bounds', readBounds) ?? {};

  /** OpenSearch rounds a bound as if there were no offset. */
  const resolve = ({ min, max }: OpenBounds<Scalar>, format: ValueFormat, shift: number): OpenBounds => {
    const [low, high] = [min, max].map((bound) => {
      if (bound === undefined) return undefined;
      const time = typeof bound === 'number' ? Math.trunc(bound) : Number(format.parse(bound));
      if (!Number.isSafeInteger(time)) throw illegalArgument(`The bound [${bound}] is too far from 1970`);
      return rounding.round(time + offset) - offset + shift;
    });
    return { min: low, max: high };
  };
  return {
    shape: series.shape,
    async collect(selection, context, children) {
      const source = field.bind(context);
      const bounds = resolve(hard, source.format, 0);
      checkBounds(resolve(extended, source.format, 0), bounds);
      const { min = -Infinity, max = Infinity } = bounds;
      const table = await keepKeys(
        await roundedKeys(source, selection, rounding),
        (key) => key >= min && key < max,
      );
      return collectEveryBucket(selection, { table }, context, children);
    },
    reducer(context, children) {
      const { format } = field.bind(context);
      const reduce = series.reducer(
        { rounding, format, extent: resolve(extended, format, offset) },
        context,
        children,
      );
      return (partials) => ({ type: 'date_histogram', ...reduce(partials) });
    },
  };
}

function readBounds(bounds: DslObject): OpenBounds<Scalar> {
  return { min: bounds.scalar('min'), max: bounds.scalar('max') };
}
