import { startAnnal } from '../harness';

let annal;
beforeAll(async () => {
  annal = await startAnnal();
});
afterAll(() => annal.close());

const search = async (path, query) =>
  (await annal.post(path, { query })).body.hits.hits.map((hit) => hit._source);

describe('a document that is written, updated and deleted', () => {
  const path = '/tickets/_doc/7';
  const opened = { status: 'open', title: 'Pump leaks' };
  const closed = { ...opened, status: 'closed' };
  const times = [];

  beforeAll(async () => {
    const utf8 = (text) => Buffer.from(text).toString('latin1');
    const headers = { 'x-annal-actor': utf8('Żaneta'), 'x-annal-reason': 'first report' };
    times.push((await annal.put(path, Buffer.from(JSON.stringify(opened)), headers)).body._recorded_at);
    times.push((await annal.post('/tickets/_update/7', { doc: { status: 'closed' } })).body._recorded_at);
    times.push((await annal.delete(path)).body._recorded_at);
    await annal.post('/_aliases', { actions: [{ add: { index: 'tickets', alias: 'desk' } }] });
  });

  it('was not there before 1970, which is no expired time', async () => {
    expect((await annal.get('/tickets::1969-07-20/_count')).body.count).toBe(0);
  });

  it.each(['/%', '/%/_mapping', '/%/_mapping/field/status', '/_resolve/index/%'])(
    'is described by %s under a selector too, as dashboards ask',
    async (route) => {
      const { status, body } = await annal.get(route.replace('%', 'desk::history'));
      expect([status, body]).toEqual([200, (await annal.get(route.replace('%', 'desk'))).body]);
    },
  );

  it('has its whole history, a page at a time', async () => {
    const version = (n, _op, more) => ({
      ...{ _version: n + 1, _seq_no: n, _op, _recorded_at: times[n], _superseded_at: times[n + 1] ?? null },
      ...{ _actor: null, _reason: null, ...more },
    });
    const versions = [
      version(0, 'index', { _source: opened, _actor: 'Żaneta', _reason: 'first report' }),
      version(1, 'update', { _source: closed }),
      version(2, 'delete'),
    ];
    expect(times[0]).toMatch(/^\d{4}-.*\.\d{6}Z$/);
    expect((await annal.get(`${path}/_history`)).body).toEqual({
      _index: 'tickets',
      _id: '7',
      total: 3,
      versions,
    });
    expect((await annal.get(`${path}/_history?order=desc&size=1&after=2`)).body.versions).toEqual([
      versions[1],
    ]);
    const past = await annal.get(`${path}/_history?as_of=${times[0]}`);
    expect(past.body.versions).toEqual([{ ...versions[0], _superseded_at: null }]);
  });

  it('is read by version and by time on every route', async () => {
    expect((await annal.get(`${path}?at_version=1`)).body).toMatchObject({ _version: 1, _source: opened });
    expect((await annal.get(`/tickets/_source/7?as_of=${times[1]}`)).body).toEqual(closed);
    expect((await annal.head(`/desk::${times[0]}/_doc/7`)).status).toBe(200);
    const docs = [{ _id: '7' }, { _id: '7', as_of: times[1] }];
    const many = await annal.post(`/desk/_mget?as_of=${times[0]}`, { docs });
    expect(many.body.docs.map((doc) => doc._source)).toEqual([opened, closed]);
  });

  it.each(['at_version=3', 'at_version=9', 'as_of=2001-01-01', 'as_of=now'])(
    'is not found with %s',
    async (query) => {
      expect(await annal.get(`${path}?${query}`)).toMatchObject({ status: 404, body: { found: false } });
    },
  );

  it('refuses a future time, two times at once, and a write to the past', async () => {
    const responses = [
      await annal.get(`${path}?as_of=now%2B1h`),
      await annal.get('/tickets::2999-01-01/_doc/7'),
      await annal.post('/tickets/_mget?as_of=2999-01-01', { ids: ['7'] }),
      await annal.get(`/tickets::${times[0]}/_doc/7?as_of=${times[1]}`),
      await annal.put('/tickets::history/_doc/7', {}),
      await annal.post(`/tickets::${times[0]}/_doc/7/_revert`, { version: 1 }),
    ];
    expect(responses.map(({ status }) => status)).toEqual(Array(6).fill(400));
  });

  it('has a patch between any two versions, in which a delete is empty', async () => {
    const diff = async (query) => (await annal.get(`${path}/_diff?${query}`)).body;
    expect(await diff('from=1&to=2')).toEqual({
      from: 1,
      to: 2,
      patch: [{ op: 'replace', path: '/status', value: 'closed' }],
    });
    const removals = ['/status', '/title'].map((path) => ({ op: 'remove', path }));
    expect(await diff('')).toEqual({ from: 2, to: 3, patch: removals });
    expect((await diff('from=1&to=8')).status).toBe(404);
  });

  it('is reverted by version or time, but not to its delete', async () => {
    const revert = (body, query = '') => annal.post(`${path}/_revert${query}`, body);
    expect((await revert({ version: 3 })).status).toBe(400);
    expect((await revert({})).status).toBe(400);
    expect((await revert({ version: 1 })).body._version).toBe(4);
    expect((await revert({ version: 2 }, '?if_seq_no=0&if_primary_term=1')).status).toBe(409);
    expect((await revert({ as_of: times[1] })).body._version).toBe(5);
    const { versions } = (await annal.get(`${path}/_history?after=2`)).body;
    expect(versions.map(({ _op, _source }) => [_op, _source])).toEqual([
      ['revert', opened],
      ['revert', closed],
    ]);
  });
});

it('keeps each write of a repeated external version, and the number means the last', async () => {
  for (const take of [1, 2]) await annal.put('/takes/_doc/1?version=5&version_type=external_gte', { take });
  expect((await annal.get('/takes/_doc/1/_history')).body.total).toBe(2);
  expect((await annal.get('/takes/_source/1?at_version=5')).body).toEqual({ take: 2 });
});

it('finds outdated text only in the past, or with ever', async () => {
  const first = { relationId: 'guide', latestContent: 'Sharpening garden shears' };
  const other = { relationId: 'note', latestContent: 'Storing winter apples' };
  const second = { relationId: 'guide', latestContent: 'Pruning pear trees' };
  const times = [];
  for (const version of [first, other, second]) {
    times.push((await annal.put(`/articles/_doc/${version.relationId}`, version)).body._recorded_at);
  }
  const query = { match: { latestContent: 'garden shears' } };
  expect(await search('/articles/_search', query)).toEqual([]);
  expect(await search(`/articles/_search?as_of=${times[0]}`, query)).toEqual([first]);
  expect(await search('/articles::history/_search', query)).toEqual([first]);
  expect(await search('/articles/_search', { ever: { query } })).toEqual([second]);
});

it('counts a closed ticket once, and no longer as open', async () => {
  for (const status of ['open', 'closed']) await annal.put('/queue/_doc/1', { status });
  const { body } = await annal.post('/queue/_search', {
    aggs: { facet: { terms: { field: 'status.keyword' } } },
  });
  expect(body.hits.total.value).toBe(1);
  expect(body.aggregations.facet.buckets).toEqual([{ key: 'closed', doc_count: 1 }]);
  expect(await search('/queue/_search', { match: { status: 'open' } })).toEqual([]);
});

it('runs versions on past a delete and a restart, and names the tombstone in a conflict', async () => {
  const { _seq_no, _primary_term } = (await annal.put('/keys/_doc/1', {})).body;
  await annal.delete('/keys/_doc/1');
  expect(await annal.delete('/keys/_doc/never')).toMatchObject({
    status: 404,
    body: { result: 'not_found' },
  });
  await annal.restart();
  const stale = await annal.put(`/keys/_doc/1?if_seq_no=${_seq_no}&if_primary_term=${_primary_term}`, {});
  expect(stale.status).toBe(409);
  expect(stale.body.error.reason).toMatch(/deleted at version \[2\].*tombstone/);
  expect((await annal.put('/keys/_doc/1', {})).body).toMatchObject({ result: 'created', _version: 3 });
  expect((await annal.put('/keys/_doc/never', {})).body._version).toBe(2);
});
