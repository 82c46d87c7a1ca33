import { Aggregations } from './aggregations';
import { aggregate, countsOf, resultOf, shardOf } from './testing/aggregate';

const FIELDS = { colour: 'keyword', price: 'long', note: 'text' };
const BIKES = [
  { colour: 'red', price: 100 },
  { colour: 'red', price: 300 },
  { colour: 'blue', price: 900 },
];

describe('aggregations', () => {
  it('renders typed keys and meta at every level, under any name', async () => {
    const inner = JSON.parse('{"__proto__": {"max": {"field": "price"}, "meta": {"unit": "euro"}}}');
    const aggs = { top: { terms: { field: 'colour', size: 1 }, aggs: inner } };
    const shard = await shardOf(FIELDS, BIKES);
    expect((await aggregate(shard, aggs, { typedKeys: true }))['sterms#top'].buckets).toEqual([
      { key: 'red', doc_count: 2, 'max#__proto__': { meta: { unit: 'euro' }, value: 300 } },
    ]);
    expect(Object.keys((await aggregate(shard, aggs)).top.buckets[0])).toContain('__proto__');
  });

  it('joins indices where a field is unmapped, or of another numeric type', async () => {
    const shards = [
      await shardOf({}, [{}]),
      await shardOf({ price: 'long' }, [{ price: 2 }]),
      await shardOf({ price: 'double' }, [{ price: 2 }, { price: 2.5 }]),
    ];
    const result = await aggregate(shards, { prices: { terms: { field: 'price' } } }, { typedKeys: true });
    expect(result['dterms#prices'].buckets).toEqual([
      { key: 2, doc_count: 2 },
      { key: 2.5, doc_count: 1 },
    ]);
  });

  it('takes `missing` and `format` for a field that only some indices map', async () => {
    const shards = [await shardOf({}, [{}]), await shardOf({ price: 'long' }, [{ price: 2 }, {}])];
    const terms = { field: 'price', missing: 2, format: '0.00' };
    expect(await countsOf(shards, { terms })).toEqual([['2.00', 3]]);
  });

  it('aggregates the built-in fields of the history', async () => {
    const versions = [{ id: 'a', source: BIKES[0] }, { id: 'a', source: BIKES[2] }, { id: 'a' }];
    const history = await shardOf(FIELDS, { versions }, { history: true });
    expect(await countsOf(history, { terms: { field: '_op' } })).toEqual([
      ['index', 2],
      ['delete', 1],
    ]);
    expect(await countsOf(history, { terms: { field: '_index' } })).toEqual([['sample', 3]]);
    expect(
      await countsOf(history, {
        date_histogram: { field: '_recorded_at', calendar_interval: 'day', format: 'yyyy' },
      }),
    ).toEqual([['1970', 3]]);
    expect(await resultOf(history, { missing: { field: '_superseded_at' } })).toEqual({ doc_count: 1 });
  });

  it('counts a document as many as its _doc_count says', async () => {
    const shard = await shardOf(FIELDS, [{ colour: 'blue', _doc_count: 5 }, ...BIKES]);
    expect(await countsOf(shard, { terms: { field: 'colour' } })).toEqual([
      ['blue', 6],
      ['red', 2],
    ]);
    expect(await resultOf(shard, { global: {} })).toEqual({ doc_count: 8 });
  });

  it('gives top_hits the rows of each bucket, and asks for scores only where they count', async () => {
    const definition = { terms: { field: 'colour' }, aggs: { best: { top_hits: {} } } };
    const { buckets } = await resultOf(await shardOf(FIELDS, BIKES, { segmentSize: 1 }), definition);
    expect(buckets.map(({ best }) => best.hits)).toEqual([['0', '1'], ['2']]);
    expect(Aggregations.parse({ definition }).needsScores).toBe(true);
    expect(Aggregations.parse({ best: { top_hits: { sort: 'price' } } }).needsScores).toBe(false);
  });

  it('stops at the bucket limit, also while it fills gaps', async () => {
    const shard = await shardOf(FIELDS, BIKES);
    const tooMany = { type: 'too_many_buckets_exception' };
    const nested = { terms: { field: 'colour' }, aggs: { prices: { terms: { field: 'price' } } } };
    await expect(resultOf(shard, nested, { maxBuckets: 5 })).resolves.toBeDefined();
    await expect(resultOf(shard, nested, { maxBuckets: 4 })).rejects.toMatchObject(tooMany);
    await expect(resultOf(shard, { histogram: { field: 'price', interval: 1e-9 } })).rejects.toMatchObject(
      tooMany,
    );
  });

  it.each([
    [{}, 'parsing_exception', /exactly one type/],
    [{ median: {} }, 'parsing_exception', /\[median\]/],
    [{ geo_bounds: { field: 'place' } }, 'illegal_argument_exception', /not support the \[geo_bounds\]/],
    [{ sum: { script: '1' } }, 'illegal_argument_exception', /not support \[script\]/],
    [{ terms: { field: 'colour', limit: 3 } }, 'x_content_parse_exception', /\[limit\]/],
    [{ terms: { field: 'colour', size: 0 } }, 'x_content_parse_exception', /\[size\]/],
    [{ terms: { field: 'note' } }, 'illegal_argument_exception', /fielddata/],
    [{ avg: { field: 'colour' } }, 'illegal_argument_exception', /type \[keyword\]/],
    [{ terms: { field: 'price', include: '1.*' } }, 'aggregation_execution_exception', /list of values/],
    [{ terms: { field: 'colour', order: { cost: 'asc' } } }, 'aggregation_execution_exception', /\[cost\]/],
    [
      { min: { field: 'price' }, aggs: { all: { global: {} } } },
      'aggregation_initialization_exception',
      /no buckets/,
    ],
    [{ derivative: { buckets_path: '_count' } }, 'action_request_validation_exception', /inside a histogram/],
    [{ date_histogram: { field: 'price', fixed_interval: '1M' } }, 'x_content_parse_exception', /months/],
    [
      { ip_range: { field: 'ip', ranges: [{ mask: '10.0.0.0/8', to: '10.1.0.0' }] } },
      'x_content_parse_exception',
      /\[mask\]/,
    ],
    [
      { weighted_avg: { value: { field: 'price' }, weight: { field: 'price' }, value_type: 'string' } },
      'x_content_parse_exception',
      /\[value_type\]/,
    ],
  ])('refuses %j', async (definition, type, message) => {
    const failure = resultOf(await shardOf(FIELDS, []), definition);
    await expect(failure).rejects.toMatchObject({ type, message: expect.stringMatching(message) });
  });
});
