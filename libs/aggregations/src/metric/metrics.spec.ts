import { resultOf, shardOf } from '../testing/aggregate';

const shardOfNumbers = (numbers, options?) =>
  shardOf(
    { n: 'double' },
    numbers.map((n) => ({ n })),
    options,
  );
const upTo = (length, from = 0) => Array.from({ length }, (_, i) => from + i);

describe('metrics', () => {
  it('loses no small term of a sum, across segments and shards', async () => {
    const shards = [
      await shardOfNumbers([1e17, 0.25, 0.5], { segmentSize: 2 }),
      await shardOfNumbers([-1e17]),
    ];
    expect(await resultOf(shards, { sum: { field: 'n' } })).toEqual({ value: 0.75 });
  });

  it('gives extended statistics, and nulls where there are no values', async () => {
    const extended_stats = { field: 'n', sigma: 3, format: '0.0' };
    expect(await resultOf(await shardOfNumbers([2, 4, 4, 4, 5, 5, 7, 9]), { extended_stats })).toMatchObject({
      avg: 5,
      std_deviation: 2,
      variance_as_string: '4.0',
      std_deviation_bounds: { upper: 11, lower: -1 },
    });
    expect(await resultOf(await shardOfNumbers([]), { extended_stats })).toMatchObject({
      count: 0,
      sum: 0,
      min: null,
      variance: null,
    });
  });

  it('weighs each value of a document by its one weight', async () => {
    const fields = { n: 'long', weight: 'long' };
    const weighted_avg = { value: { field: 'n' }, weight: { field: 'weight' } };
    const shard = await shardOf(fields, [{ n: [1, 3], weight: 2 }, { n: 100 }, { n: 7, weight: 1 }]);
    expect(await resultOf(shard, { weighted_avg })).toEqual({ value: 3 });
    await expect(
      resultOf(await shardOf(fields, [{ n: 1, weight: [1, 2] }]), { weighted_avg }),
    ).rejects.toThrow(/one weight/);
  });

  it('counts distinct values exactly while they are few, and closely beyond', async () => {
    const shards = [await shardOfNumbers([upTo(20_000)]), await shardOfNumbers([upTo(20_000, 10_000)])];
    const countWith = async (precision_threshold) =>
      (await resultOf(shards, { cardinality: { field: 'n', precision_threshold } })).value;
    expect(await countWith(40_000)).toBe(30_000);
    expect(Math.abs((await countWith(3000)) / 30_000 - 1)).toBeLessThan(0.02);
  });

  it('gives exact percentiles, ranks and deviations of few values', async () => {
    const shards = [await shardOfNumbers([10, 40]), await shardOfNumbers([20, 30, 100])];
    expect(await resultOf(shards, { percentiles: { field: 'n', percents: [0, 50, 100] } })).toEqual({
      values: { '0.0': 10, '50.0': 30, '100.0': 100 },
    });
    expect(await resultOf(shards, { percentile_ranks: { field: 'n', values: [20, 50] } })).toEqual({
      values: { '20.0': 30, '50.0': 80 },
    });
    expect(await resultOf(shards, { median_absolute_deviation: { field: 'n' } })).toEqual({ value: 10 });
  });

  it.each([{ tdigest: {} }, { hdr: {} }])('estimates percentiles of many values with %j', async (method) => {
    const shards = [await shardOfNumbers([upTo(30_000)]), await shardOfNumbers([upTo(20_000, 30_000)])];
    const { values } = await resultOf(shards, { percentiles: { field: 'n', keyed: false, ...method } });
    for (const { key, value } of values) expect(Math.abs(value / (key * 500) - 1)).toBeLessThan(0.005);
    const ranks = await resultOf(shards, { percentile_ranks: { field: 'n', values: [12_345], ...method } });
    expect(ranks.values['12345.0']).toBeCloseTo(24.69, 1);
  });
});
