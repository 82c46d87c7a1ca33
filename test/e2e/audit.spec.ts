import { createPublicKey, verify } from 'node:crypto';
import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { naiveConsistency, naiveInclusion, naiveRoot } from '../../libs/merkle/src/testing/naive-tree';
import { eventually, ndjson, runAnnal, startAnnal } from '../harness';
import { AnnalProcess } from '../harness/annal-process';

const LOCK = 'index.history.locked_until';

let annal, earlier, middle, trail;
const cli = (...args) => runAnnal([...args, '--url', annal.url]);
const linesOf = (text) => text.split('\n').slice(0, -1);
const trailOf = async (query) => linesOf((await annal.get(`/ledger/_audit/trail?${query}`)).text);
const leavesOf = (shard) =>
  trail
    .filter((line) => JSON.parse(line).shard === shard)
    .map((line) => line.replace(/,"shard":\d+,"leaf":"\w+"}$/, '}'));
function saved(name, content) {
  writeFileSync(join(annal.directory, name), content);
  return join(annal.directory, name);
}
const write = (from, to, actor) =>
  annal.bulk(
    '/ledger/_bulk',
    Array.from({ length: to - from }, (_, i) => from + i).flatMap((n) =>
      n % 17 === 16
        ? [{ delete: { _id: `c${n % 90}` } }]
        : [{ index: { _id: `c${n % 90}` } }, `{"note":"café ${'paid '.repeat(n % 4)}${n}","fee":${n}.50}`],
    ),
    { 'x-annal-actor': actor },
  );

beforeAll(async () => {
  annal = await startAnnal();
  await annal.put(
    '/ledger',
    { settings: { number_of_shards: 2, [LOCK]: '2200-01-01' } },
    { 'x-annal-actor': 'ops' },
  );
  await write(0, 600, 'ada');
  earlier = (await annal.get('/ledger/_audit/checkpoint')).body;
  middle = (await annal.put('/ledger/_doc/middle', { note: 'paid' })).body._recorded_at;
  await annal.post('/ledger/_forcemerge');
  await write(600, 800, 'bob');
  trail = linesOf((await cli('replay', '--index', 'ledger')).stdout);
});
afterAll(() => annal.close());

test('a trail has every event in order of time, and ends with a checkpoint that anyone can check', async () => {
  const times = trail.slice(0, -1).map((line) => JSON.parse(line).recorded_at);
  expect(times).toHaveLength(801);
  expect(times).toEqual(times.toSorted((a, b) => a - b));
  const checkpoint = JSON.parse(trail.at(-1));
  expect((await annal.get('/ledger/_audit/checkpoint')).body).toEqual(checkpoint);

  const x = Buffer.from(checkpoint.public_key, 'hex').toString('base64url');
  const key = createPublicKey({ key: { kty: 'OKP', crv: 'Ed25519', x }, format: 'jwk' });
  for (const { shard, size, root, signature } of checkpoint.shards) {
    expect([size, root]).toEqual([leavesOf(shard).length, naiveRoot(leavesOf(shard))]);
    const statement = `annal-checkpoint-1\n${checkpoint.index_uuid}\n${shard}/2\n${size}\n${root}\n`;
    expect(verify(null, Buffer.from(statement), key, Buffer.from(signature, 'hex'))).toBe(true);
  }
  expect(statSync(join(annal.directory, 'keys/signing-key.pem')).mode & 0o777).toBe(0o600);
});

test('inclusion and consistency proofs are those of RFC 9162', async () => {
  for (const query of ['?version=2', '']) {
    const { body } = await annal.get(`/ledger/_doc/c5/_proof${query}`);
    expect(body).toMatchObject({
      _version: query ? 2 : 9,
      event: { id: 'c5' },
      checkpoint: JSON.parse(trail.at(-1)),
    });
    expect(body.line).toBe(leavesOf(body.shard)[body._seq_no]);
    expect(body.proof).toEqual(naiveInclusion(body._seq_no, leavesOf(body.shard)));
  }
  expect((await annal.get('/ledger/_doc/c5/_proof?version=99')).status).toBe(404);
  expect((await annal.post('/ledger/_audit/verify', earlier)).body).toMatchObject({
    valid: true,
    events: 801,
    consistency: earlier.shards.map(({ shard, size }) => naiveConsistency(size, leavesOf(shard))),
  });
});

test('a trail verifies with no server, however it was saved', async () => {
  const checkpoint = saved('earlier.json', `\ufeff${JSON.stringify(earlier, null, 2)}`);
  const input = gzipSync(Buffer.from(`\ufeff${trail.join('\r\n')}`, 'utf16le'));
  const { code, stdout } = await runAnnal(['verify', '-', '--checkpoint', checkpoint], { input });
  expect([code, stdout]).toEqual([
    0,
    expect.stringMatching(/^Verified: 801 events.*\n.* the 600 of the earlier/),
  ]);
});

test.each([
  ['a changed byte', () => trail.with(9, trail[9].replace('ada', 'eda')), 'line 10, .*was changed'],
  ['a dropped event', () => trail.slice(1), 'seq_no 0: the event is missing'],
  ['two swapped events', () => trail.with(3, trail[4]).with(4, trail[3]), 'line 4, .*out of order'],
  ['a cut tail', () => trail.slice(0, 500), 'line 501: .*cut short'],
  ['a filtered trail', () => trailOf('id=c5'), 'is partial'],
])('annal verify refuses %s', async (_, linesFor, words) => {
  const file = saved('trail.ndjson', ndjson(await linesFor()));
  const { code, stderr } = await runAnnal([
    'verify',
    file,
    '--checkpoint',
    saved('earlier.json', JSON.stringify(earlier)),
  ]);
  expect([code, stderr]).toEqual([1, expect.stringMatching(words)]);
});

test('a trail can be narrowed by time and by id', async () => {
  const at = trail.findIndex((line) => line.includes('"id":"middle"'));
  expect(await trailOf(`to=${middle}`)).toEqual([
    ...trail.slice(0, at + 1),
    `{"partial":{"to":"${middle}"}}`,
  ]);
  expect((await trailOf(`from=${middle}&to=2200-01-01`)).slice(0, -1)).toEqual(trail.slice(at, -1));
  const { stdout } = await cli('replay', '--index', 'ledger', '--id', 'c5', '--from', middle);
  expect(linesOf(stdout).slice(0, -1)).toEqual(trail.slice(at).filter((line) => line.includes('"id":"c5"')));
});

test('replay --into gives the results of as_of, in an index that takes writes and has no lock', async () => {
  await annal.put('/ledger/_settings', { 'index.blocks.write': true });
  expect((await cli('replay', '--index', 'ledger', '--to', middle, '--into', 'then')).code).toBe(0);
  await annal.put('/ledger/_settings', { 'index.blocks.write': null });
  const search = {
    size: 700,
    query: { match: { note: 'paid café' } },
    aggs: { fees: { stats: { field: 'fee' } } },
  };
  const resultsOf = async (path) => {
    const { hits, aggregations } = (await annal.post(path, search)).body;
    return { ...aggregations, hits: hits.hits.map((hit) => ({ ...hit, _index: undefined })) };
  };
  for (const selector of ['', '::history']) {
    const past = await resultsOf(`/ledger${selector}/_search?as_of=${middle}`);
    expect(past.hits.length).toBeGreaterThan(80);
    expect(await resultsOf(`/then${selector}/_search`)).toEqual(past);
  }
  expect((await annal.put('/then/_doc/new', { fee: 1 })).status).toBe(201);
  expect((await annal.post('/then/_audit/verify', earlier)).body.valid).toBe(true);
  expect((await annal.delete('/then')).status).toBe(200);
  expect(await cli('replay', '--index', 'ledger', '--id', 'c5', '--into', 'one')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('--id'),
  });
});

test('a lock holds, and bad requests say what is wrong', async () => {
  const refusals = [
    [await annal.delete('/ledger'), 403, '2200-01-01'],
    [await annal.put('/ledger/_settings', { [LOCK]: null }), 400, 'can only be extended'],
    [await annal.post('/ledger/_audit/verify', { ...earlier, shards: [{ shard: 0 }] }), 400, 'checkpoint'],
    [await annal.get('/led*/_audit/checkpoint'), 400, 'led*'],
    [await annal.get('/ledger/_audit/trail?from=soon'), 400, 'soon'],
    [await annal.get('/missing/_audit/trail'), 404, '[missing]'],
    [await annal.get('/_events?since=99999'), 400, '[since]'],
    [await annal.get('/_events?type=index_made'), 400, '[index_made]'],
  ];
  expect(refusals.map(([{ status, body }]) => [status, body.error?.reason])).toEqual(
    refusals.map(([, status, words]) => [status, expect.stringContaining(words)]),
  );
});

test('the metadata stream is listed in pages, and has a tree of its own', async () => {
  const checkpoint = (await annal.get('/_audit/checkpoint')).body;
  const all = (await annal.get('/_events')).body;
  expect(all.events).toHaveLength(checkpoint.shards[0].size);
  const page = (await annal.get('/_events?type=index_created&size=1')).body;
  expect(page.events).toMatchObject([
    { index: 'ledger', actor: 'ops', recorded_at: expect.stringMatching(/Z$/) },
  ]);
  const rest = (await annal.get(`/_events?since=${page.cursor}`)).body;
  expect(rest).toEqual({ events: all.events.slice(-rest.events.length), cursor: all.cursor });
  expect(all.events.at(-rest.events.length - 1)).toEqual(page.events[0]);

  await annal.put('/another');
  expect((await annal.post('/_audit/verify', checkpoint)).body.valid).toBe(true);
  expect((await annal.post('/_audit/verify', earlier)).body.valid).toBe(false);
});

test('--follow gives each new event once', async () => {
  const follower = new AnnalProcess(['replay', '--index', 'ledger', '--follow', '--url', annal.url]);
  try {
    await eventually(() => expect(linesOf(follower.stdout)).toHaveLength(801));
    await write(800, 810, 'eve');
    const events = (await trailOf('')).slice(0, -1);
    await eventually(() => expect(linesOf(follower.stdout).sort()).toEqual(events.sort()));
  } finally {
    await follower.end('SIGINT');
  }
});

test('earlier checkpoints verify once the indices are rebuilt, and only under the pinned key', async () => {
  await annal.restartWithoutIndexFiles();
  expect(
    (await cli('verify', '--index', 'ledger', '--checkpoint', saved('old.ndjson', ndjson(trail)))).code,
  ).toBe(0);
  expect(await cli('verify', '--index', 'ledger', '--public-key', 'ab'.repeat(32))).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(`is signed with the key ${earlier.public_key}`),
  });
});
