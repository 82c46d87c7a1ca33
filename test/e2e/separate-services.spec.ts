import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { startCluster } from '../harness';

const NODES = ['left', 'right'];
const IDS = Array.from({ length: 40 }, (_, n) => String(n));

let cluster;
beforeAll(async () => {
  cluster = await startCluster(NODES);
  await cluster.put('/parcels', { settings: { number_of_shards: 4, number_of_replicas: 0 } });
  const { body } = await cluster.bulk(
    '/parcels/_bulk',
    IDS.flatMap((id) => [{ index: { _id: id } }, { state: 'sent' }]),
  );
  expect(body.errors).toBe(false);
});
afterAll(() => cluster.close());

const count = async (target, state) =>
  (await cluster.post(`/${target}/_count`, { query: { match: { state } } })).body.count;

it('spreads an index over the data nodes, and searches its present and past', async () => {
  for (const node of NODES) expect(readdirSync(join(cluster.directory, node, 'indices'))).not.toEqual([]);
  await cluster.put('/parcels/_doc/7', { state: 'delivered' });
  expect(await count('parcels', 'sent')).toBe(39);
  expect(await count('parcels::history', 'sent')).toBe(40);
});

it("passes on a shard's refusal", async () => {
  const { status, body } = await cluster.put('/parcels/_create/7', {});
  expect([status, body.error.type]).toEqual([409, 'version_conflict_engine_exception']);
});

it('carries requests and replies that no NATS message could hold', async () => {
  await cluster.put('/scans', { mappings: { enabled: false } });
  const scan = { image: 'x'.repeat(3_000_000) };
  const ids = ['a', 'b', 'c'];
  const written = await cluster.bulk(
    '/scans/_bulk',
    ids.flatMap((id) => [{ index: { _id: id } }, scan]),
  );
  expect(written.body.errors).toBe(false);
  const { body } = await cluster.post('/scans/_mget', { ids });
  expect(body.docs.map(({ _source }) => _source.image === scan.image)).toEqual([true, true, true]);
});

it('serves a scroll and a point in time through either of two gateways', async () => {
  const first = cluster.url;
  const pit = (await cluster.post('/parcels/_search/point_in_time?keep_alive=1m')).body.pit_id;
  let page = (await cluster.post('/parcels/_search?scroll=1m&size=7')).body;
  await cluster.start('gateway-2');
  const gateways = [cluster.url, first];
  await cluster.put('/parcels/_doc/late', { state: 'lost' });

  const seen = [];
  for (let turn = 0; page.hits.hits.length > 0; turn++) {
    seen.push(...page.hits.hits.map(({ _id }) => _id));
    cluster.url = gateways[turn % 2];
    page = (await cluster.post('/_search/scroll', { scroll: '1m', scroll_id: page._scroll_id })).body;
  }
  expect(seen.sort()).toEqual([...IDS].sort());

  const searchPit = () => cluster.post('/_search', { pit: { id: pit } });
  cluster.url = gateways[0];
  expect((await searchPit()).body.hits.total.value).toBe(40);
  cluster.url = first;
  await cluster.delete('/_search/point_in_time/_all');
  cluster.url = gateways[0];
  expect((await searchPit()).status).toBe(404);
});

it('goes on after a data node is killed and the controller is stopped', async () => {
  await cluster.kill('left');
  expect(await cluster.stop('controller')).toBe(0);
  await Promise.all([cluster.start('left'), cluster.start('controller')]);

  const updates = IDS.flatMap((id) => [{ update: { _id: id } }, { doc: { state: 'returned', fee: 2 } }]);
  expect((await cluster.bulk('/parcels/_bulk', updates)).body.errors).toBe(false);
  expect(await count('parcels', 'returned')).toBe(40);
});
