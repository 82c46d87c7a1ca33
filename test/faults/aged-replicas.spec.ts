import { generateKeyPairSync } from 'node:crypto';
import { renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Cluster, eventually, liftWatermarks, ok, startNats } from '../harness';

const NODES = ['east', 'west'];
const DOCUMENTS = 40;

jest.setTimeout(120_000);

let cluster;
/** A time after each round of writes. */
const times = [];

const start = (service, ...args) => cluster.start(service, ['--path-repo', cluster.directory, ...args]);

beforeAll(async () => {
  cluster = new Cluster(await startNats());
  const key = join(cluster.directory, 'signing-key.pem');
  writeFileSync(key, generateKeyPairSync('ed25519').privateKey.export({ type: 'pkcs8', format: 'pem' }));
  await Promise.all([
    start('controller'),
    start('gateway', '--signing-key', key),
    ...NODES.map((node) => start(node)),
  ]);
  await liftWatermarks(cluster);
  await cluster.put('/_snapshot/vault', { type: 'fs', settings: { location: 'vault' } }).then(ok);
  await cluster.put('/wills', { settings: { number_of_replicas: 0 } }).then(ok);
});
afterAll(() => cluster.close());

async function writeRound() {
  const lines = Array.from({ length: DOCUMENTS }, (_, n) => [
    { index: { _id: `w${n}` } },
    { round: times.length },
  ]);
  expect((await cluster.bulk('/wills/_bulk', lines.flat())).body.errors).toBe(false);
  times.push((await cluster.put('/wills/_doc/marker', {})).body._recorded_at);
}

const seal = () => cluster.post('/wills/_history/_rollover').then(ok);

async function trim() {
  const snapshot = `round-${times.length}`;
  await cluster.put(`/_snapshot/vault/${snapshot}?wait_for_completion=true`, { indices: 'wills' }).then(ok);
  await cluster.post('/wills/_log/_trim', { repository: 'vault', snapshot }).then(ok);
}

const copies = async () => (await cluster.get('/_cat/shards/wills?format=json&s=prirep')).body;
const primaryNode = async () => (await copies())[0].node;
const replicaNode = async () => (await copies())[1].node;

/** It writes to the shard meanwhile, which so does not flush for being idle. */
async function bothCopiesAnswer() {
  await eventually(async () => {
    await cluster.put('/wills/_doc/busy', {}).then(ok);
    expect((await cluster.get('/_cluster/health/wills')).body.status).toBe('green');
    await cluster.get('/wills/_count?preference=_replica').then(ok);
  });
}

async function versionsByRound(target, preference) {
  const aggs = { rounds: { terms: { field: 'round', order: { _key: 'asc' } } } };
  const body = await cluster.post(`/${target}/_search?preference=${preference}`, { size: 0, aggs }).then(ok);
  return body.aggregations.rounds.buckets.map(({ key, doc_count }) => [key, doc_count]);
}

/** Every version from a round on is there once, and each later round can be read as it stood. */
async function expectWhole(preferences, firstRound = 0) {
  const rounds = [...times.keys()].slice(firstRound).map((round) => [round, DOCUMENTS]);
  for (const preference of preferences) {
    expect(await versionsByRound('wills::history', preference)).toEqual(rounds);
    for (const [round] of rounds.slice(1))
      expect(await versionsByRound(`wills::${times[round]}`, preference)).toEqual([[round, DOCUMENTS]]);
  }
}

const BOTH = ['_primary', '_replica'];

it('makes a replica after a seal and a trim', async () => {
  for (let round = 0; round < 2; round++) await writeRound();
  await seal();
  await trim();
  await writeRound();
  await cluster.put('/wills/_settings', { number_of_replicas: 1 }).then(ok);
  await bothCopiesAnswer();
  await expectWhole(BOTH);
});

it('fails over after a seal, and mends the copy whose place in the log was trimmed away', async () => {
  const checkpoint = await cluster.get('/wills/_audit/checkpoint').then(ok);
  const lost = await primaryNode();
  await seal();
  await cluster.kill(lost);
  await writeRound();
  await expectWhole(['_primary']);
  await seal();
  await writeRound();
  await trim();
  await start(lost);
  await bothCopiesAnswer();
  await expectWhole(BOTH);
  expect((await cluster.post('/wills/_audit/verify', checkpoint).then(ok)).valid).toBe(true);
});

it('fails over after a trim with no repository, and the new primary has files that join on to the log', async () => {
  await writeRound();
  await trim();
  const [vault, away] = ['vault', 'away'].map((name) => join(cluster.directory, name));
  const lost = await primaryNode();
  renameSync(vault, away);
  await cluster.kill(lost);
  rmSync(
    join(cluster.directory, lost, 'indices', (await cluster.get('/_cat/indices/wills?h=uuid')).text.trim()),
    { recursive: true },
  );
  await writeRound();
  await start(lost);
  await bothCopiesAnswer();
  renameSync(away, vault);
  await cluster.get('/_cluster/health?wait_for_status=green').then(ok);
  await expectWhole(BOTH);
});

it('leaves a deleted generation out on both copies, also on one that was away', async () => {
  const away = await replicaNode();
  await cluster.kill(away);
  await cluster.delete('/.history-wills-000001').then(ok);
  await start(away);
  await bothCopiesAnswer();
  await expectWhole(BOTH, 1);
  await cluster.delete('/.history-wills-000002').then(ok);
  await expectWhole(BOTH, 2);
  for (const preference of BOTH)
    expect((await cluster.get(`/wills/_count?as_of=${times[1]}&preference=${preference}`)).status).toBe(410);
  expect((await cluster.post('/wills/_audit/verify').then(ok)).valid).toBe(true);
});
