import { countsOf, resultOf, shardOf } from '../testing/aggregate';

const words = (text) => text.split(' ').map((word) => ({ word }));
const shardOfWords = (text, options?) => shardOf({ word: 'keyword' }, words(text), options);

describe('terms', () => {
  it('bounds the error of shards that offer only their best', async () => {
    const shards = [await shardOfWords('a a a a b b b c'), await shardOfWords('c c c c c a a b')];
    const terms = { field: 'word', size: 2, shard_size: 2, show_term_doc_count_error: true };
    expect(await resultOf(shards, { terms })).toEqual({
      doc_count_error_upper_bound: 5,
      sum_other_doc_count: 5,
      buckets: [
        { key: 'a', doc_count: 6, doc_count_error_upper_bound: 0 },
        { key: 'c', doc_count: 5, doc_count_error_upper_bound: 3 },
      ],
    });
  });

  it('keeps all 64 bits of keys, of `missing` and of `exclude`', async () => {
    const big = 2n ** 64n - 1n;
    const shard = await shardOf({ id: 'unsigned_long' }, [
      { id: big },
      { id: [big - 1n, big - 2n] },
      { id: 7 },
      {},
    ]);
    const terms = { field: 'id', missing: big - 1n, exclude: [big - 2n] };
    expect(await countsOf(shard, { terms })).toEqual([
      [big - 1n, 2],
      [7, 1],
      [big, 1],
    ]);
  });

  it('floors nanoseconds exactly', async () => {
    const shard = await shardOf({ at: 'date_nanos' }, [{ at: '2024-02-29T23:59:59.999999999Z' }]);
    expect(await countsOf(shard, { terms: { field: 'at' } })).toEqual([['2024-02-29T23:59:59.999Z', 1]]);
  });

  it('lists unmatched terms with min_doc_count 0, but none that only old versions have', async () => {
    const versions = words('gone idle busy').map((source, n) => ({ id: n < 2 ? 'first' : 'second', source }));
    const shard = await shardOf({ word: 'keyword' }, { versions });
    const query = { term: { word: 'busy' } };
    expect(await countsOf(shard, { terms: { field: 'word', min_doc_count: 0 } }, { query })).toEqual([
      ['busy', 1],
      ['idle', 0],
    ]);
  });

  it('filters by regular expressions, and divides the terms into partitions', async () => {
    const shard = await shardOfWords('ant ape bee cat cow');
    expect(await countsOf(shard, { terms: { field: 'word', include: '[ac].*', exclude: '.*t' } })).toEqual([
      ['ape', 1],
      ['cow', 1],
    ]);
    const partitionOf = (partition) =>
      countsOf(shard, { terms: { field: 'word', include: { partition, num_partitions: 3 } } });
    const partitions = await Promise.all([0, 1, 2].map(partitionOf));
    expect(partitions.flat().sort()).toEqual(await countsOf(shard, { terms: { field: 'word' } }));
    expect(partitions.filter((terms) => terms.length > 0).length).toBeGreaterThan(1);
  });

  it('orders by a metric behind a filter, with empty ones last', async () => {
    const documents = [
      { word: 'a', n: 1 },
      { word: 'b', n: 9 },
      { word: 'b', n: 2 },
      { word: 'c', n: 5 },
    ];
    const shard = await shardOf({ word: 'keyword', n: 'long' }, documents);
    const aggs = { high: { filter: { range: { n: { gt: 1 } } }, aggs: { n: { stats: { field: 'n' } } } } };
    const counts = await countsOf(shard, { terms: { field: 'word', order: { 'high>n.avg': 'asc' } }, aggs });
    expect(counts.map(([key]) => key)).toEqual(['c', 'b', 'a']);
  });

  it('reads the words of a text field that has fielddata', async () => {
    const shard = await shardOf({ note: { type: 'text', fielddata: true } }, [
      { note: 'Slow, slow train' },
      { note: 'slow' },
    ]);
    expect(await countsOf(shard, { terms: { field: 'note' } })).toEqual([
      ['slow', 2],
      ['train', 1],
    ]);
  });

  it('merges large dictionaries, the second time from its cache, and hashes many pairs', async () => {
    const documents = Array.from({ length: 3000 }, (_, n) => ({ word: `w${n % 1499}`, n }));
    const shard = await shardOf({ word: 'keyword', n: 'long' }, documents, { segmentSize: 1100 });
    const definition = { terms: { field: 'word', size: 1000 }, aggs: { n: { terms: { field: 'n' } } } };
    for (const round of [1, 2]) {
      const [first, , third] = (await resultOf(shard, definition)).buckets;
      expect([round, first.key, first.n.buckets.map(({ key }) => key), third.key]).toEqual([
        round,
        'w0',
        [0, 1499, 2998],
        'w10',
      ]);
    }
  });
});

describe('multi_terms', () => {
  it('makes a bucket of each combination of values', async () => {
    const shard = await shardOf({ word: 'keyword', on: 'boolean' }, [
      { word: ['a', 'b'], on: true },
      { word: 'b', on: true },
      { word: 'c' },
    ]);
    const terms = [{ field: 'word' }, { field: 'on' }];
    expect((await resultOf(shard, { multi_terms: { terms } })).buckets).toEqual([
      { key: ['b', true], key_as_string: 'b|true', doc_count: 2 },
      { key: ['a', true], key_as_string: 'a|true', doc_count: 1 },
    ]);
  });
});

describe('rare_terms', () => {
  it('leaves out a term that is rare on one shard only', async () => {
    const shards = [await shardOfWords('a b c d'), await shardOfWords('a a a b b c')];
    expect(await countsOf(shards, { rare_terms: { field: 'word', max_doc_count: 2 } })).toEqual([
      ['d', 1],
      ['c', 2],
    ]);
  });
});
