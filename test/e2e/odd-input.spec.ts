import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { type Annal, removeDirectory, scratchDirectory, startAnnal } from '../harness';

const repositories = scratchDirectory();
let annal: Annal;

beforeAll(async () => {
  const args = ['--path-repo', join(repositories, 'allowed')];
  annal = await startAnnal({ args, nodeArgs: ['--max-old-space-size=256'] });
  await annal.put('/notes', { mappings: { properties: { tag: { type: 'keyword' } } } });
  await annal.bulk('/notes/_bulk', [
    { index: { _id: '1' } },
    { n: 0, text: 'a b' },
    { index: {} },
    { n: 1e6 },
  ]);
});

afterAll(async () => {
  await annal.close();
  removeDirectory(repositories);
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
