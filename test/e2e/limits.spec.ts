import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { type Annal, removeDirectory, scratchDirectory, startAnnal } from '../harness';

const MB = 1024 * 1024;
const repositories = scratchDirectory();
let annal: Annal;

const times = (count, make) => Array.from({ length: count }, (_, at) => make(at));
const nest = (depth, wrap, core) => times(depth, () => 0).reduce((inner) => wrap(inner), core);
const search = (body) => annal.post('/notes/_search', body);
const store = (body) => annal.put('/notes/_doc/refused', body);

beforeAll(async () => {
  const settings = [
    'http.max_content_length=12mb',
    'http.max_in_flight_size=40mb',
    'changes.max_open_feeds=0',
  ];
  const args = [
    '--path-repo',
    join(repositories, 'allowed'),
    ...settings.flatMap((setting) => ['--set', setting]),
  ];
  annal = await startAnnal({ args, nodeArgs: ['--max-old-space-size=256'] });
  await annal.put('/notes', {
    mappings: { properties: { parts: { type: 'nested' }, tag: { type: 'keyword' } } },
  });
  await annal.bulk('/notes/_bulk', [
    { index: { _id: '1' } },
    { n: 0, text: 'a b' },
    { index: {} },
    { n: 1e6 },
  ]);
  await annal.put('/large', { mappings: { enabled: false } });
  await annal.put('/large/_doc/1', { text: 'x'.repeat(2 * MB) });
});

afterAll(async () => {
  await annal.close();
  removeDirectory(repositories);
});

it.each([
  ['a body', 413, '12mb', () => store(' '.repeat(13 * MB))],
  [
    'a body once inflated',
    413,
    '12mb',
    () => annal.post('/_bulk', gzipSync(Buffer.alloc(20 * MB)), { 'content-encoding': 'gzip' }),
  ],
  [
    'the memory of a body',
    413,
    'http.max_in_flight_size',
    () => annal.post('/notes/_bulk', '{"index":{}}\n{}\n'.repeat(100_000)),
  ],
  [
    'YAML',
    413,
    '131072',
    () => annal.post('/_search', '#'.repeat(MB), { 'content-type': 'application/yaml' }),
  ],
  ['a document', 413, 'max_payload', () => store({ text: 'x'.repeat(9 * MB) })],
  ['an id', 400, '512', () => annal.put(`/notes/_doc/${'x'.repeat(513)}`, {})],
  ['a term', 400, '32766', () => store({ tag: 'x'.repeat(40_000) })],
  ['JSON nesting', 400, '500', () => store(`{"a":${'['.repeat(100_000)}`)],
  ['mapping depth', 400, '20', () => store(nest(25, (a) => ({ a }), 1))],
  ['fields', 400, '1000', () => store(Object.fromEntries(times(1001, (at) => [`f${at}`, 1])))],
  ['nested objects', 400, '10000', () => store({ parts: times(10_001, () => ({})) })],
  ['shards', 400, '1024', () => annal.put('/wide', { settings: { number_of_shards: 1025 } })],
  [
    'clauses',
    400,
    '1024',
    () => search({ query: { bool: { should: times(1025, (n) => ({ term: { n } })) } } }),
  ],
  [
    'query depth',
    400,
    '100',
    () => search({ query: nest(101, (must) => ({ bool: { must } }), { match_all: {} }) }),
  ],
  ['a query string', 400, '32000', () => search({ query: { query_string: { query: 'a'.repeat(32_001) } } })],
  ['terms', 400, '65536', () => search({ query: { terms: { n: times(65_537, (n) => n) } } })],
  ['the length of a regexp', 400, '1000', () => search({ query: { regexp: { tag: 'a'.repeat(1001) } } })],
  ['the cost of a regexp', 400, 'max_', () => search({ query: { regexp: { tag: '[ab]*a[ab]{40}' } } })],
  ['the result window', 400, 'max_result_window', () => search({ from: 10_000, size: 1 })],
  [
    'aggregation depth',
    400,
    '64',
    () => search({ aggs: nest(70, (aggs) => ({ a: { missing: { field: 'n' }, aggs } }), {}) }),
  ],
  [
    'buckets',
    400,
    'search.max_buckets',
    () => search({ aggs: { h: { histogram: { field: 'n', interval: 0.001 } } } }),
  ],
  ['sorts', 400, '256', () => search({ sort: times(257, () => 'n') })],
  [
    'aggregations',
    400,
    '4096',
    () => search({ aggs: Object.fromEntries(times(4097, (at) => [at, { max: { field: 'n' } }])) }),
  ],
  ['an answer in YAML', 413, 'ask for JSON', () => annal.get('/large/_doc/1?format=yaml')],
  ['a keep-alive', 400, 'search.max_keep_alive', () => annal.post('/notes/_search?scroll=2d')],
  ['a multi-get', 400, '65536', () => annal.post('/notes/_mget', { ids: times(65_537, String) })],
  [
    'a list of indices',
    200,
    '10000',
    () => annal.bulk('/_msearch', [{ index: times(10_001, () => 'n*') }, {}]),
  ],
  ['a multi-search', 400, '10000', () => annal.post('/_msearch', '{}\n{}\n'.repeat(10_001))],
  [
    'the documents of an answer',
    200,
    'ask for fewer',
    () => annal.post('/large/_mget', { ids: times(500, () => '1') }),
  ],
  ['open feeds', 429, 'changes.max_open_feeds', () => annal.get('/notes/_changes')],
])('names its limit on %s, and carries on', async (_, status, named, send) => {
  const answer = await send();
  expect([answer.status, answer.text.slice(0, 5000)]).toEqual([status, expect.stringContaining(named)]);
  expect((await annal.get('/notes/_count')).body.count).toBe(2);
});

it('pushes back on writers at ten times its capacity, and keeps all that it acknowledged', async () => {
  await annal.put('/flood', { mappings: { enabled: false } });
  // Each takes a quarter of the memory for requests in flight.
  const bulk = Buffer.from(`{"index":{}}\n{"text":"${'x'.repeat(32_000)}"}\n`.repeat(100));
  const statuses = new Set();
  let acknowledged = 0;
  const writer = async () => {
    for (let round = 0; round < 3; round++) {
      const { status, body } = await annal.post('/flood/_bulk', bulk);
      statuses.add(status);
      acknowledged += body.items?.filter(({ index }) => index.status === 201).length ?? 0;
      expect((await annal.post('/notes/_count', {})).status).toBe(200);
    }
  };
  await Promise.all(times(40, writer));
  expect([...statuses].sort()).toEqual([200, 429]);
  expect((await annal.get('/flood/_count')).body.count).toBe(acknowledged);
  expect((await annal.post('/flood/_bulk', bulk)).status).toBe(200);
});

it('takes __proto__ and constructor as ordinary fields', async () => {
  const source = '{"__proto__":{"polluted":"yes"},"constructor":{"prototype":7},"toString":"word"}';
  await annal.put('/odd/_doc/__proto__', source);
  await annal.post('/odd/_update/__proto__', '{"doc":{"__proto__":{"more":1}}}');
  expect((await annal.get('/odd/_source/__proto__?_source_includes=__proto__')).text).toBe(
    '{"__proto__":{"polluted":"yes","more":1}}',
  );
  expect((await annal.get('/odd/_mapping')).text).toContain('"__proto__":{"properties":');
  const { text } = await annal.post(
    '/odd/_search',
    `{"query":{"match":{"__proto__.polluted":"yes"}},"fields":["*"],"sort":"constructor.prototype",
      "highlight":{"fields":{"*":{}}},"aggs":{"__proto__":{"max":{"field":"constructor.prototype"}}}}`,
  );
  for (const part of ['"__proto__":{"value":7', '"toString":["word"]', '"sort":[7]', '<em>yes</em>'])
    expect(text).toContain(part);
  expect((await annal.get('/odd/_doc/__proto__/_diff')).body.patch).toEqual([
    { op: 'add', path: '/__proto__/more', value: 1 },
  ]);
  expect((await annal.get('/notes/_search')).text).not.toContain('polluted');
});

it('lets no name leave its directory or act as a wildcard', async () => {
  const repository = (location) => ({ type: 'fs', settings: { location } });
  await annal.put('/_snapshot/safe', repository('safe'));
  for (const name of ['../out', '..\\out', 'a/b', 'a.>', 'a.*', 'a b'].map(encodeURIComponent)) {
    const answers = [
      await annal.put(`/${name}`),
      await annal.put(`/${name}/_doc/1`, {}),
      await annal.put(`/_snapshot/${name}`, repository('other')),
      await annal.put(`/_snapshot/safe/${name}`),
    ];
    expect(answers.map(({ status }) => status)).toEqual([400, 400, 400, 400]);
  }
  expect((await annal.put('/_snapshot/out', repository('../out'))).status).toBe(400);
  expect(readdirSync(repositories)).toEqual(['allowed']);
  // Files and subjects are named by uuid, so a name that would be awkward there is harmless.
  for (const name of ['a..b', '$js.api', 'a.'])
    expect((await annal.put(`/${name}/_doc/1`, {})).status).toBe(201);
});

it('answers a damaged request with anything but a 500', async () => {
  const samples = [
    [
      '/damaged/_bulk',
      '{"index":{"_id":"1","version":2,"version_type":"external"}}\n{"a":[1,{"b":2}]}\n{"update":{"_id":"1"}}\n{"doc":{"c":"d"}}\n',
    ],
    [
      '/notes/_search',
      '{"query":{"bool":{"must":[{"range":{"n":{"gte":1}}}],"should":{"ever":{"query":{"match":{"text":"a"}}}}}},"sort":[{"n":"asc"}],"size":2}',
    ],
    ['/notes/_search', '{"query":{"query_string":{"query":"text:(a~1 OR b*)^2 AND n:[1 TO 5} -tag:/x+/"}}}'],
    [
      '/notes::history/_search',
      '{"query":{"range":{"_recorded_at":{"gte":"2024-01-31||+1M/d","lt":"now+1h/h","time_zone":"+01:00"}}}}',
    ],
    [
      '/notes/_search',
      '{"aggs":{"a":{"terms":{"field":"n","size":3,"order":{"b":"asc"}},"aggs":{"b":{"avg":{"field":"n"}}}}}}',
    ],
  ];
  const junk = fc.constantFrom(
    ...'{}[]",:\n\\-09e/|*',
    '',
    'null',
    '99999999999999999999',
    '__proto__',
    '\0',
  );
  const damage = fc.array(fc.tuple(fc.nat(), fc.nat(2), junk), { minLength: 1, maxLength: 2 });
  const property = fc.asyncProperty(fc.constantFrom(...samples), damage, async ([path, sample], cuts) => {
    const body = cuts.reduce(
      (text, [at, length, piece]) =>
        text.slice(0, at % text.length) + piece + text.slice((at % text.length) + length),
      sample,
    );
    const { status, text } = await annal.post(path, body);
    expect(status).toBeLessThan(500);
    expect(text).not.toContain('internal_exception');
  });
  await fc.assert(property, { seed: 10, numRuns: 400 });
});
