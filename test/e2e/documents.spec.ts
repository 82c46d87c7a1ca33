import { deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import { startAnnal } from '../harness';

let annal;
beforeAll(async () => {
  annal = await startAnnal();
});
afterAll(() => annal.close());

const refusal = ({ status, body }) => [status, body.error.type];
const itemsOf = ({ body }) => body.items.map((item) => Object.values(item)[0]);

describe('HTTP', () => {
  beforeAll(() => annal.put('/wire/_doc/1', '{"port":"Łeba","depth":4.50}'));

  it('names an unknown parameter or field, and what may have been meant', async () => {
    const parameter = await annal.get('/wire/_doc/1?ruoting=x');
    expect(refusal(parameter)).toEqual([400, 'illegal_argument_exception']);
    expect(parameter.body.error.root_cause[0].reason).toContain('[ruoting] -> did you mean [routing]?');
    const field = await annal.post('/wire/_mget', { docs: [{ _idd: '1' }] });
    expect(field.body.error.reason).toContain('[docs._idd] -> did you mean [_id]?');
    expect((await annal.get('/wire/_doc/1?realtime=maybe')).body.error.reason).toContain('true or false');
    expect((await annal.get('/wire/_doc/1', { x: 1 })).body.error.reason).toContain('body');
  });

  it('tells an unknown route from a wrong method', async () => {
    expect(await annal.get('/wire/no/such/route')).toMatchObject({
      status: 400,
      body: { error: expect.any(String) },
    });
    expect(await annal.get('/_bulk')).toMatchObject({ status: 405, headers: { allow: 'POST,PUT' } });
    expect(await annal.get('/wire/_update/1')).toMatchObject({ status: 405, headers: { allow: 'POST' } });
    expect(refusal(await annal.get('/wire/_doc/100%'))).toEqual([400, 'illegal_argument_exception']);
  });

  it('shapes a response by the common parameters', async () => {
    const textOf = async (query) => (await annal.get(`/wire/_doc/1?filter_path=_source.d*&${query}`)).text;
    expect(await textOf('pretty')).toBe('{\n  "_source" : {\n    "depth" : 4.50\n  }\n}\n');
    expect(await textOf('format=yaml')).toBe('---\n_source:\n  depth: 4.50\n');
    const failed = await annal.get('/nowhere/_doc/1?error_trace&filter_path=found');
    expect(failed.body.error).toMatchObject({
      type: 'index_not_found_exception',
      stack_trace: expect.any(String),
    });
    expect(failed.headers['x-elastic-product']).toBe('Elasticsearch');
  });

  const ids = '{"ids":["1"]}';
  it.each([
    ['gzip', gzipSync(ids), { 'content-encoding': 'gzip' }],
    ['a .gz file with no header to say so', gzipSync(ids), {}],
    ['deflate', deflateSync(ids), { 'content-encoding': 'deflate' }],
    ['deflate with no header', deflateRawSync(ids), { 'content-encoding': 'deflate' }],
    ['UTF-16', Buffer.from(`\ufeff${ids}`, 'utf16le'), {}],
    ['a vendor type', ids, { 'content-type': 'application/vnd.elasticsearch+json; compatible-with=8' }],
    ['YAML', 'ids: [1]', { 'content-type': 'application/yaml' }],
  ])('reads the body of a GET in %s', async (_name, body, headers) => {
    expect((await annal.get('/wire/_mget', body, headers)).body.docs[0]._source.port).toBe('Łeba');
  });

  it('reads a body from the source parameter', async () => {
    const { body } = await annal.get(`/wire/_mget?source=${ids}&source_content_type=application/json`);
    expect(body.docs[0].found).toBe(true);
  });

  it('refuses a body that is a form, damaged, or too large once decompressed', async () => {
    const form = { 'content-type': 'application/x-www-form-urlencoded' };
    const gzipped = { 'content-encoding': 'gzip' };
    const large = Buffer.concat(Array(101).fill(gzipSync(Buffer.alloc(1024 * 1024, ' '))));
    expect((await annal.post('/wire/_mget', ids, form)).status).toBe(406);
    expect(refusal(await annal.post('/wire/_mget', ids, gzipped))).toEqual([400, 'parse_exception']);
    expect(refusal(await annal.post('/_bulk', large, gzipped))).toEqual([413, 'content_too_long_exception']);
  });
});

describe('single documents', () => {
  it('takes any id of up to 512 bytes', async () => {
    const id = `a/b?c#d+ %${'é'.repeat(251)}`;
    const { headers } = await annal.put(`/crates/_doc/${encodeURIComponent(id)}`, {});
    expect((await annal.get(headers.location)).body._id).toBe(id);
    const longer = await annal.put(`/crates/_doc/${encodeURIComponent(id)}x`, {});
    expect(refusal(longer)).toEqual([400, 'action_request_validation_exception']);
  });

  it('creates, refuses a second create, and deletes', async () => {
    const added = await annal.post('/crates/_doc', { kg: 1 });
    const path = `/crates/_doc/${added.body._id}`;
    expect(added).toMatchObject({ status: 201, body: { result: 'created', _version: 1 } });
    expect(refusal(await annal.put(`${path}?op_type=create`, {}))).toEqual([
      409,
      'version_conflict_engine_exception',
    ]);
    expect((await annal.head(path)).status).toBe(200);
    expect((await annal.delete(path)).body).toMatchObject({ result: 'deleted', _version: 2 });
    expect(await annal.get(path)).toMatchObject({ status: 404, body: { found: false } });
    expect(refusal(await annal.delete('/absent/_doc/1'))).toEqual([404, 'index_not_found_exception']);
  });

  it('merges, upserts and skips updates', async () => {
    const update = (body, query = '') => annal.post(`/crates/_update/u${query}`, body);
    expect(refusal(await update({ doc: {} }))).toEqual([404, 'document_missing_exception']);
    expect((await update('{"doc":{},"upsert":{"size":{"w":1.50,"h":2}}}')).status).toBe(201);
    expect((await update({ doc: { size: { h: 3 } } }, '?_source=size')).text).toContain(
      '{"size":{"w":1.50,"h":3}}',
    );
    expect((await update({ doc: { size: { h: 3 } } })).body).toMatchObject({ result: 'noop', _version: 2 });
    expect((await update({ script: 'x' })).body.error.reason).toContain('[script]');
  });

  it('compares external versions on all 64 bits', async () => {
    const write = (version) => annal.put(`/crates/_doc/x?version_type=external&version=${version}`, {});
    await write('9007199254740992');
    expect((await write('9007199254740993')).text).toContain('"_version":9007199254740993');
    expect((await write('9007199254740993')).status).toBe(409);
    expect((await annal.get('/crates/_doc/x?version=9007199254740992')).status).toBe(409);
  });

  it('follows routing, also where a mapping demands it or an alias lends it', async () => {
    await annal.put('/routed', {
      settings: { number_of_shards: 3 },
      mappings: {
        _routing: { required: true },
        _source: { excludes: ['pin'] },
        properties: { kg: { type: 'long', store: true } },
      },
      aliases: { north: { routing: 'n' } },
    });
    expect(refusal(await annal.put('/routed/_doc/1', {}))).toEqual([400, 'routing_missing_exception']);
    expect(refusal(await annal.put('/routed/_doc/1?require_alias', {}))).toEqual([
      404,
      'index_not_found_exception',
    ]);
    await annal.put('/north/_doc/1?require_alias', { kg: 5, pin: 1234 });
    const { body } = await annal.post('/_mget', {
      docs: [
        { _index: 'routed', _id: '1', routing: 'n' },
        { _index: 'north', _id: '1', stored_fields: ['kg'] },
        { _index: 'routed', _id: '1' },
      ],
    });
    expect(body.docs[0]._source).toEqual({ kg: 5 });
    expect(body.docs[1]).toMatchObject({ _index: 'routed', _routing: 'n', fields: { kg: [5] } });
    expect(body.docs[1]._source).toBeUndefined();
    expect(body.docs[2].error.type).toBe('routing_missing_exception');
  });

  it('returns numbers as they were sent, and matches and sorts a long on all 64 bits', async () => {
    const source = '{"serial":9007199254740993,"price":1.10,"ratio":2.00000000000000000001}';
    await annal.put('/digits/_doc/odd', source);
    await annal.put('/digits/_doc/even', '{"serial":9007199254740992}');
    expect((await annal.get('/digits/_source/odd')).text).toBe(source);
    expect((await annal.get('/digits/_source/odd?stored_fields=n')).status).toBe(400);
    const matched = await annal.post('/digits/_search', '{"query":{"term":{"serial":9007199254740993}}}');
    expect(matched.body.hits.hits.map((hit) => hit._id)).toEqual(['odd']);
    expect(matched.text).toContain(source);
    const sorted = await annal.get('/digits/_search?sort=serial:asc&filter_path=hits.hits.sort');
    expect(sorted.text).toBe('{"hits":{"hits":[{"sort":[9007199254740992]},{"sort":[9007199254740993]}]}}');
  });

  it('loses no update when fifty clients compare and swap', async () => {
    await annal.put('/tally/_doc/1', { count: 0 });
    async function increment() {
      for (;;) {
        const { _seq_no, _primary_term, _source } = (await annal.get('/tally/_doc/1')).body;
        const path = `/tally/_doc/1?if_seq_no=${_seq_no}&if_primary_term=${_primary_term}`;
        const { status } = await annal.put(path, { count: _source.count + 1 });
        if (status !== 409) return status;
      }
    }
    expect(await Promise.all(Array.from({ length: 50 }, increment))).toEqual(Array(50).fill(200));
    const { versions } = (await annal.get('/tally/_doc/1/_history')).body;
    expect(versions.map((version) => [version._version, version._seq_no, version._source.count])).toEqual(
      Array.from({ length: 51 }, (_, count) => [count + 1, count, count]),
    );
  });
});

describe('bulk', () => {
  it('lets a bad document fail alone, and keeps it out of the log and the index', async () => {
    await annal.put('/cargo', { mappings: { properties: { kg: { type: 'integer' } } } });
    const response = await annal.bulk('/cargo/_bulk', [
      ...[{ index: { _id: 'a' } }, { kg: 1 }],
      ...[{ index: { _id: 'bad' } }, { kg: 'heavy', extra: 1 }],
      ...[{ index: { _id: 'bad' } }, '{"kg":'],
      ...[{ index: { _index: 'Upper' } }, {}],
      ...[{ create: { _id: 'a' } }, { kg: 2 }],
      ...[{ update: { _id: 'a' } }, { doc: { kg: 3 } }],
    ]);
    expect(response.body.errors).toBe(true);
    expect(itemsOf(response).map((item) => [item.status, item.error?.type ?? item._seq_no])).toEqual([
      [201, 0],
      [400, 'mapper_parsing_exception'],
      [400, 'mapper_parsing_exception'],
      [400, 'invalid_index_name_exception'],
      [409, 'version_conflict_engine_exception'],
      [200, 1],
    ]);
    expect((await annal.get('/cargo/_doc/bad/_history')).body.total).toBe(0);
    expect((await annal.get('/cargo::history/_count')).body.count).toBe(2);
    expect((await annal.get('/cargo/_mapping')).text).not.toContain('extra');
  });

  it('answers in the order of the request, across shards and names for one index', async () => {
    await annal.put('/spread', { settings: { number_of_shards: 4 }, aliases: { wide: {} } });
    const ids = Array.from({ length: 40 }, (_, n) => String(n % 20));
    const lines = ids.flatMap((_id, n) => [{ index: { _id, _index: n < 20 ? 'wide' : 'spread' } }, { n }]);
    const items = itemsOf(await annal.bulk('/_bulk', lines));
    expect(items.map(({ _index, _id, _version }) => [_index, _id, _version])).toEqual(
      ids.map((id, n) => ['spread', id, n < 20 ? 1 : 2]),
    );
  });

  it('starts a data stream, which takes only creates', async () => {
    await annal.put('/_index_template/tides', { index_patterns: ['tides'], data_stream: {} });
    const reading = { '@timestamp': '2025-01-01' };
    const items = itemsOf(
      await annal.bulk('/tides/_bulk', [{ create: {} }, reading, { index: {} }, reading]),
    );
    expect(items.map((item) => item.status)).toEqual([201, 400]);
    expect((await annal.post('/tides/_doc', reading)).body._index).toMatch(/^\.ds-tides-/);
  });
});
