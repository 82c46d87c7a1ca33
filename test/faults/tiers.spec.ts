import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { Cluster, eventually, liftWatermarks, runAnnal, startNats } from '../harness';

const ROLES = { hot: 'data_hot,data_content', warm: 'data_warm', cold: 'data_cold', frozen: 'data_frozen' };
const TIER = 'routing.allocation.include._tier_preference';
const READINGS = 300;

jest.setTimeout(180_000);

let cluster;
const start = (service, ...args) => cluster.start(service, ['--path-repo', cluster.directory, ...args]);

beforeAll(async () => {
  cluster = new Cluster(await startNats());
  const nodes = Object.entries(ROLES).map(([name, roles]) => start(name, '--roles', roles));
  await Promise.all([start('controller'), start('gateway'), ...nodes]);
  await liftWatermarks(cluster);
});
afterAll(() => cluster.close());

const cat = async (path) => (await cluster.get(`/_cat/${path}&format=json`)).body;
const placesOf = async (index) =>
  (await cat(`shards/${index}?h=prirep,state,node`)).map((row) => Object.values(row).join(' ').trim());
const reaches = (index, ...places) =>
  eventually(async () => expect(await placesOf(index)).toEqual(places), 60_000);
const explain = async (body) => (await cluster.post('/_cluster/allocation/explain', body)).body;

async function load(target, count) {
  const lines = Array.from({ length: count }, (_, n) => [{ create: {} }, { '@timestamp': n, n }]);
  expect((await cluster.bulk(`/${target}/_bulk`, lines.flat())).body.errors).toBe(false);
}

/** Repeats a request until the returned function is called, which gives the distinct answers. */
function keepAsking(ask) {
  const answers = new Set();
  let isDone = false;
  const asking = (async () => {
    for (; !isDone; await pause(10)) answers.add(await ask());
  })();
  return async () => {
    isDone = true;
    await asking;
    return [...answers];
  };
}

it('takes an index through hot, warm, cold and frozen to deletion, while it is searched', async () => {
  const phases = { hot: { actions: { rollover: { max_docs: READINGS } } } };
  const addPhase = async (phase) => {
    const { body } = await cluster.put('/_ilm/policy/ageing', {
      policy: { phases: Object.assign(phases, phase) },
    });
    expect(body).toEqual({ acknowledged: true });
  };
  await cluster.put('/_snapshot/shelf', {
    type: 'fs',
    settings: { location: join(cluster.directory, 'shelf') },
  });
  await addPhase({});
  const template = {
    settings: { 'lifecycle.name': 'ageing', number_of_replicas: 0 },
    mappings: { properties: { n: { type: 'long' } } },
  };
  await cluster.put('/_index_template/tides', { index_patterns: ['tides'], data_stream: {}, template });
  await load('tides', READINGS);
  const search = async () => {
    const { body, text } = await cluster.post('/tides/_search', {
      size: 3,
      sort: 'n',
      aggs: { n: { sum: { field: 'n' } } },
    });
    return body.hits
      ? [body._shards.failed, body.hits.total.value, body.hits.hits.length, body.aggregations.n.value].join()
      : text;
  };
  const answers = keepAsking(search);

  const first = '*tides-000001';
  await reaches(first, 'p STARTED hot');
  await addPhase({ warm: { actions: { forcemerge: { max_num_segments: 1 } } } });
  await reaches(first, 'p STARTED warm');
  await addPhase({ cold: { actions: {} } });
  await reaches(first, 'p STARTED cold');
  await addPhase({ frozen: { actions: { searchable_snapshot: { snapshot_repository: 'shelf' } } } });
  await reaches(first, 'p STARTED frozen');

  await start('frozen-2', '--roles', 'data_frozen');
  await cluster.kill('frozen');
  await reaches(first, 'p STARTED frozen-2');
  expect(await answers()).toEqual([`0,${READINGS},3,${(READINGS * (READINGS - 1)) / 2}`]);

  await addPhase({ delete: { actions: { delete: {} } } });
  await reaches(first);
  expect(await search()).toBe('0,0,0,0');
  await cluster.delete('/_data_stream/tides');
});

it("starts a replica from the primary's files, and reads from it", async () => {
  await cluster.put('/ships', {
    settings: { number_of_replicas: 0, 'routing.allocation.include._name': 'hot,warm' },
  });
  await load('ships', 50);
  await cluster.post('/ships/_flush');
  await cluster.put('/ships/_settings', { number_of_replicas: 1 });
  const { body } = await cluster.put('/ships/_doc/1?wait_for_active_shards=all', { n: 1 });
  expect(body._shards).toEqual({ total: 2, successful: 2, failed: 0 });

  const [primary, replica] = await cat('segments/ships?h=prirep,segment');
  expect(replica).toEqual({ prirep: 'r', segment: primary.segment });
  const recoveries = (await cluster.get('/ships/_recovery')).body.ships.shards;
  expect(recoveries.find(({ primary }) => !primary)).toMatchObject({ type: 'PEER', source: { name: 'hot' } });
  expect((await cluster.get('/ships/_count?preference=_replica')).body.count).toBe(51);
  expect((await cluster.get('/ships/_doc/1?preference=_replica&as_of=now')).body.found).toBe(true);
  expect(await cat('shards/ships?h=prirep,get.total')).toEqual([
    { prirep: 'p', 'get.total': '0' },
    { prirep: 'r', 'get.total': '1' },
  ]);
  expect((await cluster.post('/ships/_flush')).body._shards).toEqual({ total: 2, successful: 2, failed: 0 });
  expect((await cluster.get('/ships/_search?preference=_only_nodes:cold')).status).toBe(400);
  await cluster.delete('/ships');
});

it('keeps shards off a disk that is past its watermark, and says why', async () => {
  const watermark = (high) =>
    cluster.put('/_cluster/settings', {
      transient: { 'cluster.routing.allocation.disk.watermark.high': high },
    });
  await watermark('0%');
  await eventually(async () =>
    expect((await cluster.get('/_cluster/state/nodes')).body.nodes.hot.watermark).toBe('high'),
  );
  await cluster.put('/late?timeout=10ms', { settings: { number_of_replicas: 0 } });
  const { can_allocate, node_allocation_decisions: decisions } = await explain({});
  expect(can_allocate).toBe('no');
  expect(decisions.find(({ node_name }) => node_name === 'hot').deciders).toMatchObject([
    { decider: 'disk_threshold' },
  ]);
  await watermark('100%');
  await reaches('late', 'p STARTED hot');
});

it('refuses a second node of the same name', async () => {
  const data = join(cluster.directory, 'namesake');
  const { code, stderr } = await runAnnal([
    'data-node',
    '--nats',
    cluster.nats.url,
    '--name',
    'hot',
    '--data',
    data,
  ]);
  expect([code, stderr]).toEqual([1, expect.stringContaining('a data node named [hot] is running')]);
});

it('says so when a search misses a shard', async () => {
  await cluster.put('/docks-new', {
    settings: { number_of_replicas: 0, [TIER]: null, 'routing.allocation.require._name': 'hot' },
  });
  await cluster.put('/docks-old', { settings: { number_of_replicas: 0, [TIER]: 'data_warm' } });
  await Promise.all([load('docks-new', 2), load('docks-old', 3)]);
  await cluster.kill('warm');

  const { body } = await cluster.get('/docks-*/_search');
  expect(body.hits.total.value).toBe(2);
  expect(body._shards).toMatchObject({
    total: 2,
    successful: 1,
    failed: 1,
    failures: [{ index: 'docks-old' }],
  });
  expect((await cluster.get('/docks-*/_search?allow_partial_search_results=false')).status).toBe(503);
  expect((await cluster.get('/_cluster/health/docks-old')).body).toMatchObject({
    status: 'red',
    unassigned_shards: 1,
  });
  expect(await explain({ index: 'docks-old', shard: 0, primary: true })).toMatchObject({
    unassigned_info: { reason: 'NODE_LEFT' },
    can_allocate: 'no',
  });

  await cluster.put('/docks-old/_settings', { [TIER]: 'data_warm,data_hot' });
  expect((await cluster.get('/docks-*/_count')).body.count).toBe(5);
});
