import { once } from 'node:events';
import { createServer } from 'node:http';
import { eventually, startAnnal } from '../harness';

const COUNT = 12;
let annal;
let redirecting;
const redirected = [];

beforeAll(async () => {
  redirecting = createServer((request, response) => {
    redirected.push({ url: request.url, authorization: request.headers.authorization });
    response.writeHead(307, { location: '/elsewhere' }).end();
  });
  await once(redirecting.listen(0, '127.0.0.1'), 'listening');
  annal = await startAnnal({ args: ['--set', 'reindex.remote.allowlist=127.0.0.1:*'] });
  await fill('stock');
});
afterAll(async () => {
  redirecting.close();
  await annal.close();
});

async function fill(index) {
  await annal.put(`/${index}`, { settings: { number_of_shards: 2 } });
  const lines = Array.from({ length: COUNT }, (_, n) => [
    { index: { _id: String(n), routing: `r${n}` } },
    `{"n":${n},"price":1.10,"serial":9007199254740993}`,
  ]);
  await annal.bulk(`/${index}/_bulk`, lines.flat());
}

const reindex = (source, dest, more = {}, query = '') =>
  annal.post(`/_reindex${query}`, { source, dest, ...more });
const countOf = async (index) => (await annal.get(`/${index}/_count`)).body.count;

describe('_reindex', () => {
  it('copies what a query matches, in batches and slices, with its routing and digits', async () => {
    const source = { index: 'stock', size: 4, query: { range: { n: { gte: 2 } } } };
    const { body } = await reindex(source, { index: 'copy' }, {}, '?slices=2');
    expect(body).toMatchObject({ total: 10, created: 10, updated: 0, failures: [] });
    expect(body.slices[0].created + body.slices[1].created).toBe(10);
    const copy = await annal.get('/copy/_doc/5?routing=r5');
    expect(copy.text).toContain('"_routing":"r5"');
    expect(copy.text).toContain('{"n":5,"price":1.10,"serial":9007199254740993}');
  });

  it('stops at a conflict unless told to proceed, and at max_docs', async () => {
    const source = { index: 'stock', sort: { n: 'asc' }, size: 3 };
    const dest = { index: 'partial', op_type: 'create' };
    expect((await reindex(source, dest, { max_docs: 2 })).body).toMatchObject({ total: 2, created: 2 });
    const aborted = await reindex(source, dest);
    expect(aborted).toMatchObject({ status: 409, body: { created: 1, version_conflicts: 2, batches: 1 } });
    expect(aborted.body.failures[0]).toMatchObject({ index: 'partial', id: '0', status: 409 });
    const { body } = await reindex(source, dest, { conflicts: 'proceed' });
    expect(body).toMatchObject({ created: COUNT - 3, version_conflicts: 3, failures: [] });
  });

  it('undoes a bad job from the index as it stood before', async () => {
    await fill('ledger');
    const before = (await annal.put('/ledger/_doc/last', { n: 99 })).body._recorded_at;
    const deleted = await annal.post('/ledger/_delete_by_query?q=n:>5');
    expect(deleted.body).toMatchObject({ total: 7, deleted: 7 });
    expect((await reindex({ index: 'ledger' }, { index: 'ledger' })).status).toBe(400);
    const { body } = await reindex({ index: `ledger::${before}`, size: 5 }, { index: 'ledger' });
    expect(body).toMatchObject({ created: 7, updated: 6 });
    expect(await countOf('ledger')).toBe(COUNT + 1);
  });

  it('replays a history in order, with its deletes and actors', async () => {
    await annal.put('/diary/_doc/1', { page: 1 }, { 'x-annal-actor': 'clerk' });
    await annal.delete('/diary/_doc/1');
    await annal.put('/diary/_doc/1', { page: 2 });
    await reindex({ index: 'diary::history', size: 1 }, { index: 'replayed' });
    const { versions } = (await annal.get('/replayed/_doc/1/_history')).body;
    expect(versions.map(({ _op, _actor, _source }) => [_op, _actor, _source])).toEqual([
      ['index', 'clerk', { page: 1 }],
      ['delete', null, undefined],
      ['index', null, { page: 2 }],
    ]);
  });

  it('reads from a remote, and passes on its refusal', async () => {
    const remote = { host: annal.url };
    const { body } = await reindex(
      { index: 'stock', size: 5, remote },
      { index: 'moved', routing: 'discard' },
    );
    expect(body).toMatchObject({ total: COUNT, created: COUNT, batches: 3 });
    expect((await annal.get('/moved/_source/3')).text).toBe('{"n":3,"price":1.10,"serial":9007199254740993}');
    expect((await reindex({ index: 'absent', remote }, { index: 'moved' })).status).toBe(404);
  });

  it("writes in the order of a remote's sort, which the move of a history relies on", async () => {
    const source = { index: 'stock', size: 5, sort: [{ n: 'desc' }], remote: { host: annal.url } };
    await reindex(source, { index: 'ordered' });
    const { hits } = (await annal.post('/ordered/_search', { sort: '_doc', size: COUNT })).body.hits;
    expect(hits.map(({ _source }) => _source.n)).toEqual([...Array(COUNT).keys()].reverse());
  });

  it('refuses a remote that is not on the list, and follows no redirect', async () => {
    const { port } = redirecting.address();
    const from = (host) =>
      reindex({ index: 'a', remote: { host, username: 'u', password: 'p' } }, { index: 'b' });
    expect((await from(`http://localhost:${port}`)).body.error.reason).toContain('reindex.remote.allowlist');
    expect((await from(`http://127.0.0.1:${port}`)).body.error.reason).toContain('redirects');
    expect(redirected).toEqual([
      { url: expect.stringMatching(/^\/a\/_search/), authorization: 'Basic dTpw' },
    ]);
  });
});

describe('_update_by_query and _delete_by_query', () => {
  it('index documents again under a new mapping', async () => {
    await annal.put('/lazy', { mappings: { dynamic: false } });
    await annal.put('/lazy/_doc/1', { tag: 'late' });
    await annal.put('/lazy/_mapping', { properties: { tag: { type: 'keyword' } } });
    expect((await annal.get('/lazy/_count?q=tag:late')).body.count).toBe(0);
    expect((await annal.post('/lazy/_update_by_query')).body).toMatchObject({ total: 1, updated: 1 });
    expect((await annal.get('/lazy/_count?q=tag:late')).body.count).toBe(1);
  });

  it.each([
    ['/stock/_update_by_query', { script: { source: 'x' } }, '[script]'],
    ['/stock/_delete_by_query', {}, 'query is missing'],
    ['/stock::history/_delete_by_query', { query: { match_all: {} } }, 'selector'],
    ['/stock/_update_by_query?requests_per_second=0', {}, 'above 0'],
  ])('refuse %s with %j', async (path, body, problem) => {
    const { status, text } = await annal.post(path, body);
    expect([status, text]).toEqual([400, expect.stringContaining(problem)]);
  });
});

describe('a throttled job in the background', () => {
  async function startStalled(index) {
    await fill(index);
    const path = `/${index}/_delete_by_query?wait_for_completion=false&requests_per_second=0.001&scroll_size=2`;
    const { task } = (await annal.post(path, { query: { match_all: {} }, sort: 'n' })).body;
    await eventually(async () =>
      expect((await annal.get(`/_tasks/${task}`)).body.task.status.deleted).toBe(2),
    );
    return task;
  }
  const endOf = async (task) => (await annal.get(`/_tasks/${task}?wait_for_completion=true`)).body;

  it('is listed, goes on when rethrottled, and spares a document that changed meanwhile', async () => {
    const task = await startStalled('slow');
    const listed = await annal.get('/_tasks?actions=*byquery&group_by=parents&detailed');
    expect(listed.body.tasks[task].description).toBe('delete-by-query [slow]');
    expect((await annal.get(`/_tasks/${task}?wait_for_completion=true&timeout=1ms`)).status).toBe(408);
    await annal.put('/slow/_doc/11?routing=r11', { n: 11 });
    await annal.post(`/_delete_by_query/${task}/_rethrottle?requests_per_second=-1`);
    expect(await endOf(task)).toMatchObject({
      completed: true,
      response: { deleted: 11, version_conflicts: 1 },
    });
    expect(await countOf('slow')).toBe(1);
  });

  it('stops when cancelled, and keeps what it has done', async () => {
    const task = await startStalled('halted');
    await annal.post(`/_tasks/${task}/_cancel`);
    expect((await endOf(task)).response).toMatchObject({ deleted: 2, canceled: 'by user request' });
    expect(await countOf('halted')).toBe(COUNT - 2);
    expect((await annal.get('/_tasks/elsewhere:1')).status).toBe(404);
  });
});
