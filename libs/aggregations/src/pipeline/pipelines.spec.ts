import { aggregate, resultOf, shardOf } from '../testing/aggregate';

// Day 3 is a gap.
const SALES = [
  [0, 10],
  [1, 30],
  [2, 20],
  [4, 60],
].map(([day, sold]) => ({ day, sold }));
const sales = () => shardOf({ day: 'long', sold: 'long' }, SALES);
const byDay = (aggs = {}) => ({
  histogram: { field: 'day', interval: 1 },
  aggs: { ...aggs, sold: { sum: { field: 'sold' } } },
});

async function seriesOf(pipeline, others = {}) {
  const { buckets } = await resultOf(await sales(), byDay({ pipeline, ...others }));
  return buckets.map((bucket) => bucket.pipeline?.value);
}

describe('pipelines', () => {
  const buckets_path = 'sold';

  it.each([
    [{ derivative: { buckets_path } }, [undefined, 20, -10, null, null]],
    [{ derivative: { buckets_path, gap_policy: 'insert_zeros' } }, [undefined, 20, -10, -20, 60]],
    [{ cumulative_sum: { buckets_path } }, [10, 40, 60, 60, 120]],
    [{ serial_diff: { buckets_path, lag: 2 } }, [undefined, undefined, 10, undefined, 40]],
    [{ moving_avg: { buckets_path, window: 2, predict: 1 } }, [undefined, 10, 20, undefined, 25, 40]],
    [
      { moving_avg: { buckets_path, model: 'ewma', settings: { alpha: 0.5 } } },
      [undefined, 10, 20, undefined, 20],
    ],
  ])('runs %j along a histogram', async (pipeline, series) => {
    expect(await seriesOf(pipeline)).toEqual(series);
  });

  it('runs a pipeline after those that it reads, and refuses a circle', async () => {
    const second = { derivative: { buckets_path: 'first' } };
    expect((await seriesOf(second, { first: { derivative: { buckets_path } } })).slice(0, 3)).toEqual([
      undefined,
      undefined,
      -30,
    ]);
    await expect(seriesOf(second, { first: { derivative: { buckets_path: 'pipeline' } } })).rejects.toThrow(
      /its own result/,
    );
  });

  it('sorts and pages buckets, without the gaps', async () => {
    const { buckets } = await resultOf(
      await sales(),
      byDay({ page: { bucket_sort: { sort: [{ sold: 'desc' }], from: 1 } } }),
    );
    expect(buckets.map(({ key }) => key)).toEqual([1, 2, 0]);
  });

  it('sums up the buckets of a sibling', async () => {
    const result = await aggregate(await sales(), {
      days: byDay(),
      best: { max_bucket: { buckets_path: 'days>sold' } },
      mean: { avg_bucket: { buckets_path: 'days>sold', gap_policy: 'insert_zeros' } },
      counts: { stats_bucket: { buckets_path: 'days._count' } },
      middle: { percentiles_bucket: { buckets_path: 'days>sold.value', percents: [50] } },
    });
    expect(result).toMatchObject({
      best: { value: 60, keys: ['4.0'] },
      mean: { value: 24 },
      counts: { count: 5, min: 0, sum: 4 },
      middle: { values: { '50.0': 30 } },
    });
  });
});
