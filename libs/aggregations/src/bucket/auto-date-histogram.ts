import { calendarRounding, type Rounding } from '#dates';
import { type DslObject, sequence } from '#query';
import type { Aggregator } from '../aggregator';
import { BucketBudget, DEFAULT_MAX_BUCKETS } from '../limits';
import { extremesOf, greatest, least } from '../metric/accumulators';
import { readChoice, readInteger } from '../options';
import type { Bucket } from '../result';
import { numberKeys, type NumberValues } from '../rows/number-keys';
import { sumOf } from '../sum';
import { DATE_KINDS, FieldOptions } from '../values/field-options';
import { collectEveryBucket, type MergedBucket, type PartialBucket } from './bucket-partials';
import { describeKey, emptyBucket, fillGaps, inKeyOrder, roundWithin } from './histogram-series';

/** The units to choose from, and how many of each may make one bucket. */
const UNITS = [
  { name: 'second', symbol: 's', multiples: [1, 5, 10, 30] },
  { name: 'minute', symbol: 'm', multiples: [1, 5, 10, 30] },
  { name: 'hour', symbol: 'h', multiples: [1, 3, 12] },
  { name: 'day', symbol: 'd', multiples: [1, 7] },
  { name: 'month', symbol: 'M', multiples: [1, 3] },
  { name: 'year', symbol: 'y', multiples: [1, 5, 10, 20, 50, 100] },
] as const;

/** OpenSearch's bound: before they are joined, there may be 30 times as many. */
const MAX_TARGET = Math.floor(DEFAULT_MAX_BUCKETS / 30);
const DEFAULT_TARGET = 10;

interface Scale {
  readonly symbol: string;
  readonly multiples: readonly number[];
  readonly rounding: Rounding;
}

export function parseAutoDateHistogram(options: DslObject): Aggregator<PartialBucket<number>[]> {
  const field = new FieldOptions(options, DATE_KINDS);
  const target = readInteger(options, 'buckets', 1) ?? DEFAULT_TARGET;
  if (target > MAX_TARGET) throw options.error(`needs [buckets] to be at most ${MAX_TARGET}`);
  const names = UNITS.map(({ name }) => name);
  const finest = names.indexOf(readChoice(options, 'minimum_interval', names) ?? 'second');
  const scales = UNITS.slice(finest).map((unit) => ({
    ...unit,
    rounding: calendarRounding(unit.name, { zone: field.zone }),
  }));
  return {
    shape: 'histogram',
    async collect(selection, context, children) {
      const parts = await field.bind(context).numbers(selection);
      const { mins, maxes } = extremesOf(parts, selection.ownerCount);
      const roundings = Array.from(
        mins,
        (min, owner) => chooseScale(scales, target, min, maxes[owner]).rounding,
      );
      const table =
        new Set(roundings).size === 1
          ? roundWithin(parts, roundings[0], { min: least(mins), max: greatest(maxes) })
          : numberKeys(parts.map((part) => roundByOwner(part, roundings)));
      // The gateway joins neighbouring buckets, even those of one shard.
      return collectEveryBucket(selection, { table }, { ...context, isSole: false }, children);
    },
    reducer(context, children) {
      const { format } = field.bind(context);
      const reduceChildren = children.reducer(context);
      return (partials) => {
        const found = inKeyOrder(partials);
        const { symbol, multiples, rounding } = chooseScale(
          scales,
          target,
          found[0]?.key,
          found.at(-1)?.key ?? NaN,
        );
        const rounded = partials.map((buckets) =>
          buckets.map((bucket) => ({ ...bucket, key: rounding.round(bucket.key) })),
        );
        const series = fillGaps(
          inKeyOrder(rounded),
          { rounding, extent: {} },
          new BucketBudget(DEFAULT_MAX_BUCKETS),
        );
        const multiple =
          multiples.find((each) => series.length <= each * target) ?? multiples[multiples.length - 1];
        const buckets = joinRuns(series, multiple).map(({ key, docCount, children: inner }) => {
          return { ...describeKey(key, format), docCount, children: reduceChildren(inner) };
        });
        context.budget.spend(buckets.length);
        const bucketAfter = (bucket: Bucket): Bucket =>
          emptyBucket(advance(rounding, Number(bucket.key), multiple), format);
        return {
          type: 'auto_date_histogram',
          buckets,
          fields: { interval: `${multiple}${symbol}` },
          bucketAfter,
        };
      };
    },
  };
}

/** The finest scale whose buckets from `min` to `max`, joined by its largest multiple, are no more than `target`. */
function chooseScale(scales: readonly Scale[], target: number, min: number, max: number): Scale {
  if (!(min <= max)) return scales[0];
  const fits = ({ rounding, multiples }: Scale): boolean => {
    const count = target * multiples[multiples.length - 1];
    const first = rounding.round(min);
    const estimate = (max - first) / (rounding.next(first) - first);
    // Days and months differ a little in length, so only a close call is counted out.
    return estimate < count * 0.8 || (estimate < count * 1.2 && advance(rounding, first, count) > max);
  };
  return scales.find(fits) ?? scales[scales.length - 1];
}

function advance(rounding: Rounding, key: number, steps: number): number {
  for (let step = 0; step < steps; step++) key = rounding.next(key);
  return key;
}

function roundByOwner(
  { slice, origins, at, values }: NumberValues,
  roundings: readonly Rounding[],
): NumberValues {
  const { owners } = slice;
  const rounded = new Float64Array(at.length);
  for (let i = 0; i < at.length; i++) rounded[i] = roundings[owners ? owners[i] : 0].round(values[at[i]]);
  return { slice, origins, at: sequence(at.length), values: rounded };
}

function joinRuns(series: readonly MergedBucket<number>[], length: number): MergedBucket<number>[] {
  return Array.from({ length: Math.ceil(series.length / length) }, (_, i) => {
    const run = series.slice(i * length, (i + 1) * length);
    const docCount = sumOf(run, (bucket) => bucket.docCount);
    return { key: run[0].key, docCount, children: run.flatMap((bucket) => bucket.children) };
  });
}
