import type { Rounding } from '#dates';
import { illegalArgument } from '#errors';
import type { DslObject } from '#query';
import type { Aggregator } from '../aggregator';
import { FieldOptions, NUMERIC_KINDS } from '../values/field-options';
import { collectEveryBucket, type PartialBucket } from './bucket-partials';
import { checkBounds, keepKeys } from './histogram-bounds';
import { HistogramSeries, type OpenBounds, roundedKeys, roundEach } from './histogram-series';

export function parseHistogram(options: DslObject): Aggregator<PartialBucket<number>[]> {
  const field = new FieldOptions(options, NUMERIC_KINDS);
  const interval = readInterval(options);
  const offset = options.number('offset') ?? 0;
  const rounding = intervalRounding(interval, offset);
  const series = new HistogramSeries(options);
  const extended = options.object('extended_bounds', readBounds) ?? {};
  const hard = options.object('hard_bounds', readBounds) ?? {};
  checkBounds(extended, hard);
  const { min = -Infinity, max = Infinity } = hard;
  // With whole numbers the edges are exact. With fractions, a value near one must go the way that division takes it.
  const hasExactEdges = Number.isSafeInteger(interval) && Number.isSafeInteger(offset);
  return {
    shape: series.shape,
    async collect(selection, context, children) {
      const source = field.bind(context);
      const all =
        hasExactEdges && source.kind !== 'double'
          ? await roundedKeys(source, selection, rounding)
          : roundEach(await source.numbers(selection), rounding);
      // OpenSearch holds the bounds against the key without its offset.
      const table = await keepKeys(all, (key) => key - offset >= min && key - offset <= max);
      return collectEveryBucket(selection, { table }, context, children);
    },
    reducer(context, children) {
      const extent = {
        min: extended.min === undefined ? undefined : rounding.round(extended.min),
        max: extended.max,
      };
      const reduce = series.reducer(
        { rounding, extent, format: field.bind(context).format },
        context,
        children,
      );
      return (partials) => ({ type: 'histogram', ...reduce(partials) });
    },
  };
}

export function readInterval(options: DslObject): number {
  const interval = options.number('interval');
  if (interval === undefined) throw illegalArgument('[histogram] requires [interval]');
  if (interval > 0 && Number.isFinite(interval)) return interval;
  throw options.error(`needs [interval] to be above 0, not [${interval}]`);
}

export function intervalRounding(interval: number, offset = 0): Rounding {
  const round = (value: number): number => Math.floor((value - offset) / interval) * interval + offset;
  return { round, next: (key) => round(key + interval + interval / 2) };
}

function readBounds(bounds: DslObject): OpenBounds {
  return { min: bounds.number('min'), max: bounds.number('max') };
}
