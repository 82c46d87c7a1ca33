import { startAnnal } from '../harness';

let annal;

const cat = async (path) => (await annal.get(`/_cat/${path}&format=json`)).body;

beforeAll(async () => {
  annal = await startAnnal({ args: ['--set', 'node.attr.shelf=low'] });
  await annal.put('/moorings', { settings: { number_of_shards: 2 }, aliases: { berths: {} } });
  for (const id of ['a', 'b', 'c', 'a']) await annal.put(`/moorings/_doc/${id}`, { id });
  await annal.delete('/moorings/_doc/c');
  for (const id of ['a', 'z']) await annal.get(`/moorings/_doc/${id}`);
  await annal.get('/moorings/_search');
  await annal.post('/moorings/_forcemerge');
});
afterAll(() => annal.close());

it('counts what an index holds and has done', async () => {
  const { body } = await annal.get('/moorings/_stats?level=shards&human');
  expect(body._shards).toEqual({ total: 4, successful: 2, failed: 0 });
  expect(body.indices.moorings.primaries).toMatchObject({
    docs: { count: 2, deleted: 0 },
    store: { size: expect.stringMatching(/b$/) },
    indexing: { index_total: 4, delete_total: 1 },
    get: { total: 2, exists_total: 1, missing_total: 1 },
    search: { query_total: 2 },
    history: { versions: 5 },
    query_cache: { memory_size_in_bytes: 0 },
  });
  const { shards } = (await annal.get('/moorings/_segments')).body.indices.moorings;
  const sizes = Object.values(shards).flatMap(([{ segments }]) =>
    Object.values(segments).map((one) => one.size_in_bytes),
  );
  expect(sizes.reduce((total, size) => total + size)).toBe(body._all.total.store.size_in_bytes);
  expect(Object.keys((await annal.get('/moorings/_stats/docs,merge')).body._all.total)).toEqual([
    'docs',
    'merges',
  ]);
  expect((await annal.get('/_stats/dosc')).body.error.reason).toContain('did you mean [docs]');
});

it('writes tables with chosen columns, order and units', async () => {
  expect((await annal.get('/_cat/shards/moorings?v&h=s,prirep,state&s=prirep:desc,shard')).text).toBe(
    's prirep state\n0 r      UNASSIGNED\n1 r      UNASSIGNED\n0 p      STARTED\n1 p      STARTED\n',
  );
  const [{ ss }] = await cat('indices/moorings?h=ss&bytes=b');
  expect(Number(ss)).toBe((await annal.get('/moorings/_stats')).body._all.total.store.size_in_bytes);
  expect(await cat('nodeattrs?h=attr,value')).toEqual([{ attr: 'shelf', value: 'low' }]);
  expect((await annal.get('/_cat/indices?s=weight')).status).toBe(400);
  const tables = (await annal.get('/_cat')).text.split('\n').filter((line) => /^\/_cat\/\w+$/.test(line));
  expect(tables).toContain('/_cat/health');
  for (const table of tables) expect((await annal.get(`${table}?help`)).text).toContain(' | ');
});

it('reports on nodes and the cluster', async () => {
  const { nodes } = (await annal.get('/_nodes/shelf:l*/http,process')).body;
  expect(nodes.annal).toMatchObject({
    process: { id: annal.pid },
    http: { publish_address: new URL(annal.url).host },
  });
  expect((await annal.get('/_nodes/_all,data:false')).body.nodes).toEqual({});
  const cached = async () =>
    (await annal.get('/_nodes/stats/caches')).body.nodes.annal.caches.block_cache.size_in_bytes;
  await annal.get('/moorings/_search?q=id:a');
  const before = await cached();
  await annal.post('/moorings/_cache/clear');
  expect(await cached()).toBeLessThan(before);
  const state = (await annal.get('/_cluster/state/metadata,routing_table/moorings')).body;
  expect(state.metadata.indices).toEqual({ moorings: expect.objectContaining({ aliases: ['berths'] }) });
  expect(state.routing_table.indices.moorings.shards[1][0]).toMatchObject({
    state: 'STARTED',
    node: 'annal',
  });
  const { indices } = (await annal.get('/_cluster/stats')).body;
  expect(indices.docs.count).toBe((await annal.get('/*/_count?expand_wildcards=open,hidden')).body.count);
  expect((await annal.get('/_cluster/pending_tasks')).body.tasks).toBeInstanceOf(Array);
});
