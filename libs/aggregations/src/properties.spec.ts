import fc from 'fast-check';
import { aggregate, resultOf, shardOf } from './testing/aggregate';
import { naive } from './testing/naive';

const RUNS = { seed: 41, numRuns: 150 };
const FIELDS = { tag: 'keyword', n: 'long', parts: { type: 'nested', properties: { n: { type: 'long' } } } };

const tag = fc.constantFrom('a', 'b', 'c', 'é');
const number = fc.integer({ min: -9, max: 9 });
const some = (value) => fc.oneof(fc.tuple(value), fc.array(value, { maxLength: 3 }));
const source = fc.record({
  tag: some(tag),
  n: some(number),
  parts: fc.array(fc.record({ n: some(number) }), { maxLength: 2 }),
});
const version = fc.record({
  id: fc.integer({ min: 0, max: 14 }).map(String),
  source: fc.option(source, { nil: undefined }),
});

const history = fc.record({
  versions: fc.array(version, { maxLength: 30, size: 'max' }),
  segmentSize: fc.integer({ min: 1, max: 30 }),
  shardCount: fc.integer({ min: 1, max: 3 }),
});

function shardsOf({ versions, segmentSize, shardCount }) {
  const shardAt = (_, shard) =>
    shardOf(FIELDS, { versions: versions.filter(({ id }) => id % shardCount === shard) }, { segmentSize });
  return Promise.all(Array.from({ length: shardCount }, shardAt));
}

function currentOf({ versions }) {
  return [...new Map(versions.map(({ id, source }) => [id, source])).values()].filter(Boolean);
}

const maybe = (value) => fc.option(value, { nil: undefined, freq: 2 });
const term = tag.map((value) => ({ term: { tag: value } }));
const RANGES = [
  { key: 'low', from: -5, to: 2 },
  { key: 'high', from: 0, to: 9 },
];

function definitions(depth, isNested) {
  const numbers = { field: fc.constant(isNested ? 'parts.n' : 'n'), missing: maybe(number) };
  const tags = { field: fc.constant('tag'), missing: maybe(tag) };
  const of = (type, options) => fc.record({ [type]: fc.record(options) });
  const metric = fc.oneof(of('stats', numbers), of('cardinality', numbers), of('cardinality', tags));
  if (depth === 0) return metric;
  const size = fc.integer({ min: 1, max: 5 });
  const bucket = fc.oneof(
    of('terms', { ...tags, size }),
    of('terms', { ...numbers, size, shard_size: fc.constant(99) }),
    of('histogram', { ...numbers, interval: fc.constantFrom(2.5, 4, 7) }),
    of('range', { ...numbers, ranges: fc.constant(RANGES) }),
    of('missing', { field: numbers.field }),
    of('filters', {
      filters: fc.array(term, { minLength: 1, maxLength: 2 }),
      other_bucket: fc.constant(true),
    }),
    fc.record({ filter: term }),
  );
  const holding = (outer, inner) =>
    fc.tuple(outer, inner).map(([definition, child]) => ({ ...definition, aggs: { child } }));
  const move = fc.constant(isNested ? { reverse_nested: {} } : { nested: { path: 'parts' } });
  return fc.oneof(
    { arbitrary: holding(bucket, definitions(depth - 1, isNested)), weight: 3 },
    holding(move, definitions(depth - 1, !isNested)),
  );
}

describe('aggregations, however the versions are divided into shards and segments', () => {
  it('equal a naive computation over the current documents', async () => {
    const property = fc.asyncProperty(history, definitions(3, false), async (written, definition) => {
      const aggs = JSON.parse(JSON.stringify({ definition }));
      const rows = currentOf(written).map((root) => ({ own: root, root }));
      expect(await aggregate(await shardsOf(written), aggs)).toEqual(
        JSON.parse(JSON.stringify(naive(aggs, rows))),
      );
    });
    await fc.assert(property, RUNS);
  });

  it('page through every composite key once, in order', async () => {
    const ordering = fc.record({
      order: fc.constantFrom('asc', 'desc'),
      missing_order: fc.constantFrom('first', 'last'),
    });
    const property = fc.asyncProperty(history, fc.tuple(ordering, ordering), async (written, orderings) => {
      const sources = ['tag', 'n'].map((field, i) => ({
        [field]: { terms: { field, missing_bucket: true, ...orderings[i] } },
      }));
      const shards = await shardsOf(written);
      const found = [];
      for (let page = await resultOf(shards, { composite: { sources, size: 7 } }); page.after_key;) {
        found.push(...page.buckets.flatMap(({ key, doc_count }) => Array(doc_count).fill([key.tag, key.n])));
        page = await resultOf(shards, { composite: { sources, size: 7, after: page.after_key } });
      }
      const keysOf = (values) => (values.length === 0 ? [null] : [...new Set(values)]);
      const pairs = currentOf(written).flatMap(({ tag, n }) =>
        keysOf(tag).flatMap((a) => keysOf(n).map((b) => [a, b])),
      );
      expect(found).toEqual(
        pairs.sort((a, b) => compare(a[0], b[0], orderings[0]) || compare(a[1], b[1], orderings[1])),
      );
    });
    await fc.assert(property, { ...RUNS, numRuns: 50 });
  });
});

function compare(a, b, { order, missing_order }) {
  if (a === b) return 0;
  if (a === null || b === null) return (a === null) === (missing_order === 'first') ? -1 : 1;
  return a < b === (order === 'asc') ? -1 : 1;
}
