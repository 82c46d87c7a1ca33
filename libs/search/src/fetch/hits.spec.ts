import { parseSearch } from '../request/search-request';
import { search, shardsOf } from '../testing/search-shards';

const FIELDS = {
  title: { type: 'text', store: true },
  year: { type: 'integer', ignore_malformed: true },
  parts: {
    type: 'nested',
    properties: {
      name: { type: 'text' },
      price: { type: 'long' },
      bolts: { type: 'nested', properties: { width: { type: 'long' } } },
    },
  },
};
const MACHINES = [
  {
    title: 'steam pump',
    year: 1890,
    parts: [
      { name: 'brass valve', price: 9 },
      null,
      { name: 'iron valve', price: 2, bolts: [{ width: 4 }, { width: 8 }] },
    ],
  },
  { title: 'steam hammer', year: 'unknown', parts: { name: 'brass head', price: 5 } },
  { title: 'hand pump', year: 1850 },
];

async function hitsOf(body) {
  return (await search(await shardsOf(FIELDS, [MACHINES], 2), body)).hits;
}

test('a hit shows stored fields, doc values, highlights and named queries', async () => {
  const query = { match: { title: { query: 'steam', _name: 'powered' } } };
  const docvalue_fields = [{ field: 'year', format: '0.0' }];
  const [pump, hammer] = await hitsOf({
    query,
    docvalue_fields,
    stored_fields: ['*'],
    highlight: { fields: { title: {} } },
  });
  expect(pump).toMatchObject({
    _source: undefined,
    highlight: { title: ['<em>steam</em> pump'] },
    matched_queries: ['powered'],
  });
  expect(Object.fromEntries(pump.fields)).toEqual({ year: ['1890.0'], title: ['steam pump'] });
  expect(hammer._ignored).toEqual(['year']);
});

test('inner hits name their place and carry their own source, at each level', async () => {
  const bolts = {
    nested: { path: 'parts.bolts', query: { range: { 'parts.bolts.width': { gt: 5 } } }, inner_hits: {} },
  };
  const [hit] = await hitsOf({
    query: { nested: { path: 'parts', query: bolts, inner_hits: { _source: 'parts.name' } } },
  });
  const [part] = hit.inner_hits.get('parts').hits;
  expect(part).toMatchObject({ _nested: { field: 'parts', offset: 1 }, _source: '{"name":"iron valve"}' });
  expect(part.inner_hits.get('parts.bolts').hits).toMatchObject([
    {
      _nested: { field: 'parts', offset: 1, _nested: { field: 'bolts', offset: 1 } },
      _source: '{"width":8}',
    },
  ]);
});

test('a nested sort takes the values of the objects that pass its filter', async () => {
  const nested = { path: 'parts', filter: { match: { 'parts.name': 'brass' } } };
  const hits = await hitsOf({ sort: { 'parts.price': { nested, missing: 7 } } });
  expect(hits.map(({ _id, sort }) => [_id, ...sort])).toEqual([
    ['1', 5],
    ['2', 7],
    ['0', 9],
  ]);
});

test('a rescored hit is explained by its score, inside the window and outside', async () => {
  const rescore = {
    window_size: 2,
    query: { rescore_query: { match_all: {} }, query_weight: 2, rescore_query_weight: 5 },
  };
  const hits = await hitsOf({ rescore, explain: true });
  expect(hits.map(({ _score, _explanation }) => [_score, _explanation.value])).toEqual([
    [7, 7],
    [7, 7],
    [2, 2],
  ]);
});

test('terminate_after keeps the earliest writes, and a time-out is reported', async () => {
  const shards = await shardsOf(FIELDS, [MACHINES], 1);
  const cut = await search(shards, { terminate_after: 2, sort: { _doc: 'desc' } });
  expect(cut.hits.map(({ _id }) => _id)).toEqual(['1', '0']);
  expect(cut.results[0].terminatedEarly).toBe(true);
  expect((await search(shards, { timeout: '1nanos' })).results[0]).toMatchObject({
    timedOut: true,
    total: 0,
  });
});

test('docvalue_fields count towards their limit even where they have no mapping', async () => {
  const docvalue_fields = Array.from({ length: 101 }, (_, n) => `field${n}`);
  await expect(hitsOf({ docvalue_fields })).rejects.toThrow('index.max_docvalue_fields_search');
});

test.each([
  [{ script_fields: { twice: {} } }, /does not support \[script_fields\]/],
  [{ sort: { _script: {} } }, /does not support sorting by \[_script\]/],
  [{ sort: ['_shard_doc', '_shard_doc'] }, /twice/],
  [{ profile: true }, /does not support \[profile\]/],
  [{ search_after: [1], from: 1, sort: 'year' }, /\[from\] must be 0/],
  [{ slice: { id: 2, max: 2 } }, /below its \[max\]/],
  [{ stored_fields: '_none_', _source: true }, /_none_/],
])('%j is refused', (body, reason) => {
  expect(() => parseSearch(body)).toThrow(reason);
});
