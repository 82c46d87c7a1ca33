import { countsOf, resultOf, shardOf } from '../testing/aggregate';

const shardOfDates = (...dates) =>
  shardOf(
    { at: 'date' },
    dates.map((at) => ({ at })),
  );

describe('histograms', () => {
  it('extends to extended_bounds and stops at hard_bounds', async () => {
    const shard = await shardOf({ n: 'double' }, [{ n: [1, 2] }, { n: 12 }, { n: 99 }]);
    const histogram = {
      field: 'n',
      interval: 5,
      extended_bounds: { min: -3, max: 15 },
      hard_bounds: { max: 50 },
    };
    expect(await countsOf(shard, { histogram })).toEqual([
      [-5, 0],
      [0, 1],
      [5, 0],
      [10, 1],
      [15, 0],
    ]);
  });

  it('follows the wall clock across a change to summer time', async () => {
    const shard = await shardOfDates('2024-03-30T23:30:00Z', '2024-03-31T21:59:00Z', '2024-03-31T22:00:00Z');
    const date_histogram = { field: 'at', calendar_interval: 'day', time_zone: 'Europe/Oslo' };
    expect(await countsOf(shard, { date_histogram })).toEqual([
      ['2024-03-31T00:00:00.000+01:00', 2],
      ['2024-04-01T00:00:00.000+02:00', 1],
    ]);
  });

  it('takes an offset, date math in its bounds, and keys by format', async () => {
    const date_histogram = {
      field: 'at',
      calendar_interval: 'month',
      offset: '+1d',
      format: 'MM-dd',
      keyed: true,
      extended_bounds: { max: 'now' },
    };
    const { buckets } = await resultOf(await shardOfDates('2024-05-01'), { date_histogram });
    expect(Object.entries(buckets).map(([key, { doc_count }]) => [key, doc_count])).toEqual([
      ['04-02', 1],
      ['05-02', 0],
      ['06-02', 0],
    ]);
  });

  it('chooses an interval for auto_date_histogram, and joins the buckets inside', async () => {
    const shard = await shardOfDates('2024-01-01', '2024-01-03', '2024-01-03', '2024-01-13');
    const definition = {
      auto_date_histogram: { field: 'at', buckets: 3 },
      aggs: { days: { cardinality: { field: 'at' } } },
    };
    const { interval, buckets } = await resultOf(shard, definition);
    expect(interval).toBe('7d');
    expect(buckets.map(({ doc_count, days }) => [doc_count, days.value])).toEqual([
      [3, 2],
      [1, 1],
    ]);
  });
});

describe('ranges', () => {
  it('reads date math', async () => {
    const date_range = { field: 'at', format: 'yyyy-MM', ranges: [{ from: 'now/M' }, { to: 'now/M' }] };
    expect(
      await countsOf(await shardOfDates('2024-05-31', '2024-06-01', '2024-07-01'), { date_range }),
    ).toEqual([
      ['*-2024-06', 1],
      ['2024-06-*', 2],
    ]);
  });

  it('lists no blocks of addresses in a gap of a histogram', async () => {
    const shard = await shardOf({ ip: 'ip', n: 'long' }, [{ ip: '10.1.0.1', n: 0 }, { n: 2 }]);
    const { buckets } = await resultOf(shard, {
      histogram: { field: 'n', interval: 1 },
      aggs: { blocks: { ip_range: { field: 'ip', ranges: [{ mask: '10.1.0.0/16' }] } } },
    });
    expect(buckets.map(({ blocks }) => blocks.buckets.length)).toEqual([1, 0, 1]);
  });

  it('counts a document once in a block of addresses', async () => {
    const shard = await shardOf({ ip: 'ip' }, [{ ip: ['10.1.0.1', '10.1.0.2'] }, { ip: '10.2.0.0' }]);
    const { buckets } = await resultOf(shard, {
      ip_range: { field: 'ip', ranges: [{ from: '10.2.0.0' }, { mask: '10.1.0.0/16' }] },
    });
    expect(buckets).toEqual([
      { key: '10.1.0.0/16', from: '10.1.0.0', to: '10.2.0.0', doc_count: 1 },
      { key: '10.2.0.0-*', from: '10.2.0.0', doc_count: 1 },
    ]);
  });
});
