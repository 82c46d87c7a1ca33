import { get } from 'node:http';
import { text } from 'node:stream/consumers';
import { RIGHTS } from '#metadata';
import { declaredRoutes } from '../../apps/gateway/src/testing/declared-routes';
import {
  type Annal,
  createKey,
  eventually,
  HttpClient,
  Producer,
  producerUrlOf,
  runAnnal,
  startAnnal,
} from '../harness';
import { register } from '../harness/snapshots';

const KEYS = {
  admin: { all: '*' },
  reader: { read: 'shop*' },
  historian: { history: 'shop*' },
  writer: { write: 'shop*' },
  tenant: { all: 'shop*' },
  operator: { manage: '*', read: 'shop*' },
};
const secrets = {};
let annal: Annal;
let admin, reader, historian, writer, tenant, operator;
let earlier;

const statusesOf = async (requests) => (await Promise.all(requests)).map(({ status }) => status);
const expectRefused = async (requests) => expect(await statusesOf(requests)).toEqual(requests.map(() => 403));
const indicesIn = ({ body }) => [...new Set(body.hits.hits.map((hit) => hit._index))].sort();

beforeAll(async () => {
  annal = await startAnnal({ args: ['--nats-port', '0'], repositories: true });
  earlier = (await annal.put('/shop/_doc/1', { word: 'old' }, { 'x-annal-actor': 'eve' })).body._recorded_at;
  await annal.put('/shop/_doc/1', { word: 'new' });
  await annal.put('/payroll/_doc/1', { word: 'confidential' });
  await annal.put('/payroll/_alias/shop-window');
  await annal.put('/shop/_alias/store');
  await annal.put('/shop,payroll/_alias/shop-and-more');
  await annal.put('/_index_template/streams', { index_patterns: ['*-stream'], data_stream: {} });
  await register(annal, 'backups');
  await annal.put('/_snapshot/backups/first?wait_for_completion=true');
  [admin, reader, historian, writer, tenant, operator] = await Promise.all(
    Object.entries(KEYS).map(async ([name, rights]) => {
      secrets[name] = await createKey(['--data', annal.directory], name, rights);
      return new HttpClient(annal.url, { authorization: `ApiKey ${secrets[name]}` });
    }),
  );
});

afterAll(() => annal.close());

describe('every route', () => {
  const routes = declaredRoutes();
  const guarded = routes.filter(({ right }) => right !== 'open');
  const wronglyAnswered = async (client, chosen, status) => {
    const wrong = [];
    for (const { method, path } of chosen) {
      const answer = await client.request(method, path.replace(/\{\w+\}/g, 'payroll'));
      if (answer.status !== status) wrong.push(`${method} ${path}: ${answer.status}`);
    }
    return wrong;
  };

  it('declares a right, and only the pages of the console and the probes are open', () => {
    const known = [...RIGHTS, 'any', 'open'];
    expect(routes.length).toBeGreaterThan(250);
    expect(routes.filter(({ right }) => ![right].flat().every((one) => known.includes(one)))).toEqual([]);
    const open = routes.filter(({ right }) => right === 'open').map(({ path }) => path);
    expect(new Set(open)).toEqual(new Set(['/_console', '/_console/{file}', '/_live', '/_ready']));
  });

  it('needs a key', async () => {
    expect(await wronglyAnswered(annal, guarded, 401)).toEqual([]);
  });

  it('needs its right', async () => {
    const beyond = (right) => guarded.filter(({ needs }) => needs.some((needed) => needed !== right));
    expect(await wronglyAnswered(reader, beyond('read'), 403)).toEqual([]);
    expect(await wronglyAnswered(writer, beyond('write'), 403)).toEqual([]);
  });

  it('needs it on the index that it names, or on all if it is about the cluster', async () => {
    const foreign = guarded.filter(
      ({ path, scope, needs }) => path.includes('{index}') || (scope === 'cluster' && needs.length > 0),
    );
    expect(await wronglyAnswered(tenant, foreign, 403)).toEqual([]);
  });

  it('lists nothing of other indices', async () => {
    const telling = [];
    for (const { path } of guarded.filter(({ method }) => method === 'GET')) {
      const answer = await tenant.get(path.replace(/\{\w+\}/g, '*'));
      if (/payroll|confidential/.test(answer.text) || answer.status === 500) telling.push(path);
    }
    expect(telling).toEqual([]);
  });
});

describe('reads', () => {
  it('expand patterns to what the key may see, and judge an alias by its indices', async () => {
    for (const path of [
      '/_search',
      '/*/_search',
      '/s*,p*/_search',
      '/store/_search',
      '/*,-payroll/_search',
    ]) {
      expect(indicesIn(await reader.get(path))).toEqual(['shop']);
    }
    const names = ['shop-window', 'shop-and-more', 'shop,payroll', 'absent', '%3Cpayroll%3E'];
    await expectRefused(names.map((name) => reader.get(`/${name}/_search?ignore_unavailable=true`)));
    expect((await reader.get('/shop-window/_doc/1')).text).not.toContain('payroll');
    expect((await reader.get('/shop-absent/_search')).status).toBe(404);
  });

  it('judge each item of a multi-get or multi-search', async () => {
    const docs = [
      { _index: 'shop' },
      { _index: 'payroll' },
      { _index: 'shop', at_version: 1 },
      { _index: 'shop', as_of: earlier },
    ];
    const { body } = await reader.post('/_mget', { docs: docs.map((doc) => ({ ...doc, _id: '1' })) });
    expect(body.docs.map((doc) => doc.error?.type ?? doc.found)).toEqual([
      true,
      ...Array(3).fill('security_exception'),
    ]);
    const headers = [{}, { index: 'payroll' }, { index: 'shop::history' }, { as_of: earlier }];
    const searched = await reader.bulk(
      '/shop/_msearch',
      headers.flatMap((header) => [header, {}]),
    );
    expect(searched.body.responses.map(({ status }) => status)).toEqual([200, 403, 403, 403]);
  });

  it('take the history right for any way into the past', async () => {
    const ever = { ever: { query: { match: { word: 'old' } } } };
    const wrapped = { wrapper: { query: Buffer.from(JSON.stringify(ever)).toString('base64') } };
    const lookup = (from) => ({ query: { terms: { word: { path: 'word', ...from } } } });
    await admin.put('/shop/_alias/once-old', { filter: ever });
    const requestsOf = (client) => [
      client.get('/shop::history/_search'),
      client.get('/sh*::history/_count'),
      client.get(`/shop::${earlier}/_doc/1`),
      client.get(`/_search?as_of=${earlier}`),
      client.get('/shop/_doc/1?at_version=1'),
      client.get(`/shop/_source/1?as_of=${earlier}`),
      client.post(`/shop/_pit?keep_alive=1m&as_of=${earlier}`),
      client.get('/once-old/_search'),
      client.post('/shop/_search', { query: ever }),
      client.post('/shop/_count', { query: wrapped }),
      client.post('/shop/_search', { aggs: { old: { filter: ever } } }),
      client.post('/shop/_search', { highlight: { fields: { word: { highlight_query: ever } } } }),
      client.post('/shop/_explain/1', { query: ever }),
      client.post('/shop/_validate/query?rewrite=true', { query: ever }),
      client.post('/shop/_search', lookup({ index: `shop::${earlier}`, id: '1' })),
      client.post('/shop/_search', lookup({ index: 'shop', query: ever })),
    ];
    await expectRefused(requestsOf(reader));
    expect(new Set(await statusesOf(requestsOf(historian)))).toEqual(new Set([200]));
    await expectRefused([historian.post('/shop/_search', lookup({ index: 'payroll', id: '1' }))]);
  });

  it('take the history right on its parent for a sealed generation', async () => {
    await tenant.put('/shop-aged/_doc/1', { word: 'old' });
    await tenant.put('/shop-aged/_doc/1', { word: 'new' });
    const generation = (await tenant.post('/shop-aged/_history/_rollover')).body.new_index;
    await expectRefused([reader.get(`/${generation}/_search`), operator.get(`/${generation}/_doc/1`)]);
    expect(indicesIn(await reader.get('/.history-*/_search'))).toEqual([]);
    expect((await historian.get(`/${generation}/_count`)).status).toBe(200);
    expect((await historian.get('/shop-aged::history/_count')).body.count).toBe(2);
  });

  it('keep scrolls, points in time and async searches to the key that began them', async () => {
    const scroll = (await reader.post('/shop/_search?scroll=1m')).body._scroll_id;
    const pit = (await reader.post('/shop/_pit?keep_alive=1m')).body.id;
    const search = (await reader.post('/shop/_async_search?keep_on_completion=true')).body.id;
    const usesOf = (client) => [
      client.post('/_search/scroll', { scroll_id: scroll }),
      client.post('/_search', { pit: { id: pit } }),
      client.get(`/_async_search/${search}`),
    ];
    await historian.delete('/_search/scroll/_all');
    expect(await statusesOf(usesOf(historian))).toEqual([404, 404, 404]);
    expect(await statusesOf(usesOf(operator))).toEqual([404, 404, 404]);
    expect(await statusesOf(usesOf(reader))).toEqual([200, 200, 200]);
    expect((await operator.delete(`/_search/scroll/${scroll}`)).body.num_freed).toBe(1);
  });

  it('feed only what the key may see, until it is revoked', async () => {
    const place = ['--data', annal.directory];
    const authorization = `Bearer ${await createKey(place, 'follower', { history: 'shop-feed' })}`;
    await admin.put('/shop-feed/_doc/1', { word: 'first' });
    const headers = { authorization, accept: 'text/event-stream' };
    const feed = await new Promise((resolve) =>
      get(`${annal.url}/shop-feed,*/_changes`, { headers }, resolve),
    );
    let seen = '';
    feed.on('data', (chunk) => (seen += chunk));
    const whole = text(feed);
    for (const word of ['second', 'third']) {
      await admin.put('/shop-feed/_doc/1', { word });
      await eventually(() => expect(seen).toContain(word));
    }
    await runAnnal(['keys', 'revoke', 'follower', ...place]);
    expect(await whole).toContain('security_exception');
    expect(seen).not.toContain('confidential');
    expect((await annal.get('/', undefined, { authorization })).status).toBe(401);
  });
});

describe('writes', () => {
  it('judge each item of a bulk, and create only what the key may write', async () => {
    const names = ['shop-new', 'payroll', 'shop-window', 'elsewhere', 'shop-stream'];
    const lines = names.flatMap((_index) => [{ create: { _index } }, { '@timestamp': 0 }]);
    const { body } = await writer.bulk('/_bulk', lines);
    expect(body.items.map(({ create }) => create.status)).toEqual([201, 403, 403, 403, 201]);
    expect((await admin.head('/elsewhere')).status).toBe(404);
    expect((await reader.get('/shop-stream/_count')).body.count).toBe(1);
  });

  it('give a key that only writes no way to read', async () => {
    await writer.put('/shop-notes/_doc/1', { word: 'first' });
    await expectRefused([
      writer.post('/shop-notes/_update/1?_source=true', { doc: {} }),
      writer.post('/shop-notes/_update/1', { doc: {}, _source: true }),
      writer.post('/_reindex', { source: { index: 'shop' }, dest: { index: 'shop-copy' } }),
    ]);
    const { body } = await writer.bulk('/shop-notes/_bulk', [
      { update: { _id: '1', _source: true } },
      { doc: {} },
    ]);
    expect(body.items[0].update.status).toBe(403);
    expect((await writer.post('/shop-notes/_update/1', { doc: { word: 'second' } })).status).toBe(200);
  });

  it('check both ends of a reindex, whose task is its own', async () => {
    const reindex = (from, to, query = '') =>
      tenant.post(`/_reindex${query}`, { source: { index: from }, dest: { index: to } });
    await expectRefused([
      reindex('payroll', 'shop-copy'),
      reindex('shop', 'payroll'),
      reindex('shop', 'other'),
    ]);
    const { task } = (await reindex('shop::history', 'shop-copy', '?wait_for_completion=false')).body;
    const path = `/_tasks/${task}?wait_for_completion=true`;
    expect(await statusesOf([tenant.get(path), admin.get(path), reader.get(path)])).toEqual([200, 200, 404]);
    const { versions } = (await tenant.get('/shop-copy/_doc/1/_history')).body;
    expect(versions.map(({ _actor }) => _actor)).toEqual(['tenant', 'tenant']);
  });

  it("record the key's name, and mark what a producer claims", async () => {
    await writer.put('/shop-actors/_doc/1', {}, { 'x-annal-actor': 'admin', 'x-annal-reason': 'a test' });
    const producer = await Producer.connect(producerUrlOf(annal));
    await producer.publish('annal.index.shop-actors', {}, { 'Annal-Id': '1', 'Annal-Actor': 'admin' });
    await producer.publish('annal.index.shop-actors', {}, { 'Annal-Id': '1' });
    await producer.close();
    await eventually(async () => {
      const { versions } = (await admin.get('/shop-actors/_doc/1/_history')).body;
      expect(versions).toMatchObject([
        { _actor: 'writer', _reason: 'a test' },
        { _actor: 'nats:admin' },
        { _actor: 'nats:' },
      ]);
    });
    expect((await admin.get('/_events?type=index_created&size=100')).body.events.at(-1).actor).toBe('writer');
  });
});

describe('changes to the metadata', () => {
  const restore = (client, body) =>
    client.post('/_snapshot/backups/first/_restore?wait_for_completion=true', {
      include_aliases: false,
      ...body,
    });
  const renamed = (indices, to) => ({ indices, rename_pattern: '.+', rename_replacement: to });

  beforeAll(() => admin.put('/shop,payroll/_block/write'));

  it('are judged by what they do, wherever the names stand', async () => {
    const addBacking = { add_backing_index: { data_stream: 'shop-stream', index: 'ledger' } };
    await admin.put('/ledger', { mappings: { properties: { '@timestamp': { type: 'date' } } } });
    await expectRefused([
      tenant.post('/_aliases', { actions: [{ add: { index: 'payroll', alias: 'shop-door' } }] }),
      tenant.post('/_aliases', { actions: [{ remove_index: { index: 'payroll' } }] }),
      tenant.put('/shop/_alias/payroll-next'),
      tenant.put('/shop/_alias/shop-window'),
      tenant.put('/shop/_alias/shop-door', { index: 'payroll' }),
      tenant.put('/shop-two', { aliases: { 'payroll-next': {} } }),
      tenant.post('/shop/_clone/payroll-two'),
      tenant.post('/store/_rollover/payroll-2'),
      tenant.put('/_data_stream/payroll-stream'),
      tenant.post('/_data_stream/_modify', { actions: [addBacking] }),
      restore(tenant, renamed('payroll', 'shop-restored')),
      restore(tenant, renamed('shop', 'payroll-restored')),
      restore(tenant, { ...renamed('shop', 'shop-restored'), include_global_state: true }),
    ]);
  });

  it('never bring documents under a right that they were not under', async () => {
    const addBacking = { add_backing_index: { data_stream: 'shop-stream', index: 'ledger' } };
    await expectRefused([
      operator.post('/payroll/_clone/shop-clone'),
      operator.post('/_snapshot/backups/first/_mount', { index: 'payroll', renamed_index: 'shop-mounted' }),
      restore(operator, renamed('payroll', 'shop-restored')),
      restore(operator, { ...renamed('payroll', 'shop-mounted'), storage_type: 'remote_snapshot' }),
      operator.post('/_data_stream/_modify', { actions: [addBacking] }),
    ]);
    expect((await restore(operator, renamed('payroll', 'payroll-restored'))).status).toBe(200);
  });

  it('let a key run its own indices', async () => {
    await admin.put('/_index_template/shared', {
      index_patterns: ['shop-log-*'],
      template: { aliases: { 'shop-and-more': {} } },
    });
    const steps = [
      () => tenant.put('/shop-log-1', { aliases: { 'shop-log': { is_write_index: true } } }),
      () => tenant.post('/shop-log/_rollover'),
      () => tenant.post('/shop-stream/_rollover'),
      () => tenant.put('/_settings', { number_of_replicas: 0 }),
      () => tenant.post('/shop/_clone/shop-clone'),
      () => restore(tenant, renamed('shop', 'shop-restored')),
      () => tenant.delete('/_data_stream/*'),
      () => tenant.delete('/*'),
    ];
    for (const step of steps) expect(await step()).toMatchObject({ status: 200 });
    const left = (await admin.get('/_cat/indices?h=index&s=index')).text;
    expect(left.split(/\s+/).filter(Boolean)).toEqual(['ledger', 'payroll', 'payroll-restored']);
  });
});
