import { existsSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fromHex, leafHash, provesInclusion } from '#merkle';
import { eventually, ok, startAnnal } from '../harness';

const DOCUMENTS = 120;
let annal;

beforeAll(async () => {
  annal = await startAnnal({ repositories: true });
  await annal.put('/_snapshot/vault', { type: 'fs', settings: { location: 'vault' } });
});

afterAll(() => annal.close());

const create = (index, settings = {}) =>
  annal.put(`/${index}`, { settings: { number_of_shards: 2, number_of_replicas: 0, ...settings } }).then(ok);

/** Writes every document but `d0`, which so stays as old as the index, and gives a time just after. */
async function writeRound(index, round) {
  const lines = Array.from({ length: DOCUMENTS }, (_, n) => {
    if (n === 0 && round > 0) return [];
    if (n % 10 === round && n > 10) return [{ delete: { _id: `d${n}` } }];
    return [
      { index: { _id: `d${n}` } },
      { n, round, text: `deed ${'clause '.repeat((n + round) % 4)}number ${n}` },
    ];
  });
  expect((await annal.bulk(`/${index}/_bulk`, lines.flat())).body.errors).toBe(false);
  return (await annal.put(`/${index}/_doc/marker`, { n: -1, round })).body._recorded_at;
}

async function search(target, query = { match: { text: 'clause' } }) {
  const body = { query, size: 25, track_total_hits: true, aggs: { rounds: { terms: { field: 'round' } } } };
  const { hits, aggregations, _shards } = await annal.post(`/${target}/_search`, body).then(ok);
  expect(_shards.failed).toBe(0);
  return [hits.total, hits.hits.map(({ _index, ...hit }) => hit), aggregations];
}

const withoutName = async (path) => ({ ...(await annal.get(path).then(ok)), _index: undefined });

/** What reads of the present and of some past times give. */
const answersAt = (index, times) =>
  Promise.all([
    search(index),
    ...times.flatMap((time) => [search(`${index}::${time}`), withoutName(`/${index}/_doc/d7?as_of=${time}`)]),
    annal
      .get(`/${index}/_audit/checkpoint`)
      .then(({ body }) => body.shards.map(({ size, root }) => [size, root])),
  ]);

const everyAnswer = (index, times) =>
  Promise.all([
    answersAt(index, times),
    search(`${index}::history`),
    search(`${index}::history`, { ids: { values: ['d0', 'd7'] } }),
    search(`${index}::history`, {
      bool: { must: { match: { text: 'clause' } }, filter: { range: { _recorded_at: { gt: times[2] } } } },
    }),
    search(index, { ever: { query: { term: { round: 1 } } } }),
    withoutName(`/${index}/_doc/d12/_history`),
    withoutName(`/${index}/_doc/d7/_diff?from=1&to=3`),
    annal
      .get(`/${index}/_changes?size=1000`)
      .then(({ body }) => body.changes.map((change) => [change._id, change._superseded_at]).sort()),
  ]);

const generationsOf = async (index) =>
  (await annal.get(`/_cat/indices/*.history-${index}-*?expand_wildcards=all&format=json&s=index`)).body.map(
    (row) => row.index,
  );

const verify = async (index, checkpoint) =>
  (await annal.post(`/${index}/_audit/verify`, checkpoint).then(ok)).valid;
const sealedSegmentsLeft = async (index) =>
  (await annal.get(`/${index}/_segments`)).text.includes('"history":true');

function provesItself({ proof, line, _seq_no: seqNo, shard, checkpoint }) {
  const { size, root } = checkpoint.shards[shard];
  return provesInclusion(proof.map(fromHex), leafHash(Buffer.from(line)), seqNo, {
    size,
    root: fromHex(root),
  });
}

describe('by hand', () => {
  const times = [];
  let expected, checkpoint;

  test('a rollover judges the superseded versions, and changes no answer', async () => {
    await create('deeds');
    for (let round = 0; round < 4; round++) {
      times.push(await writeRound('deeds', round));
      if (round === 1) {
        const asked = (query, max_docs) =>
          annal.post(`/deeds/_history/_rollover${query}`, { conditions: { max_docs } }).then(ok);
        expect(await asked('', DOCUMENTS + 1)).toMatchObject({ rolled_over: false });
        expect(await asked('?dry_run', DOCUMENTS)).toMatchObject({
          rolled_over: false,
          conditions: { '[max_docs: 120]': true },
        });
        expect(await asked('', DOCUMENTS)).toMatchObject({
          rolled_over: true,
          new_index: '.history-deeds-000001',
        });
      }
    }
    expected = await everyAnswer('deeds', times);
    checkpoint = (await annal.get('/deeds/_audit/checkpoint')).body;
    await annal.post('/deeds/_history/_rollover').then(ok);
    await eventually(async () => expect(await sealedSegmentsLeft('deeds')).toBe(false));
    expect(await everyAnswer('deeds', times)).toEqual(expected);
    expect(await verify('deeds', checkpoint)).toBe(true);
  });

  test('a generation is a hidden index that can be searched and not written', async () => {
    expect((await annal.get('/.history-deeds-000001/_count')).body.count).toBe(DOCUMENTS);
    expect((await annal.get('/*/_count')).body.count).toBe((await annal.get('/deeds/_count')).body.count);
    expect((await annal.put('/.history-deeds-000001/_doc/x', {})).status).toBe(403);
    expect((await annal.post('/.history-deeds-000001/_audit/verify')).status).toBe(400);
    await annal.post('/.history-deeds-000002/_forcemerge?max_num_segments=1').then(ok);
    expect(await everyAnswer('deeds', times)).toEqual(expected);
  });

  test('a generation that is lost alone is made again from its parent’s log', async () => {
    const [{ uuid }] = (await annal.get('/_cat/indices/.history-deeds-000002?format=json')).body;
    await annal.stop();
    rmSync(join(annal.directory, 'indices', uuid), { recursive: true });
    await annal.start();
    expect(await everyAnswer('deeds', times)).toEqual(expected);
  });

  test('a snapshot has the generations, for a restore and for a mount', async () => {
    await annal.put('/_snapshot/vault/whole?wait_for_completion=true', { indices: 'deeds' }).then(ok);
    const restore = { indices: '*', rename_pattern: 'deeds', rename_replacement: 'copy' };
    await annal.post('/_snapshot/vault/whole/_restore?wait_for_completion=true', restore).then(ok);
    const mount = { index: 'deeds', renamed_index: 'mounted' };
    await annal
      .post('/_snapshot/vault/whole/_mount?storage=shared_cache&wait_for_completion=true', mount)
      .then(ok);
    for (const index of ['copy', 'mounted']) expect(await everyAnswer(index, times)).toEqual(expected);
    await annal.delete('/copy,mounted').then(ok);
  });

  test('a trim needs a snapshot of the index, pins it, and rebuilds from it and the tail', async () => {
    await annal
      .put('/_snapshot/vault/other?wait_for_completion=true', { indices: '.history-deeds-000001' })
      .then(ok);
    expect((await annal.post('/deeds/_log/_trim', { repository: 'vault', snapshot: 'other' })).status).toBe(
      400,
    );
    const trimmed = await annal
      .post('/deeds/_log/_trim', { repository: 'vault', snapshot: 'whole' })
      .then(ok);
    expect(trimmed.shards.map((shard) => shard.first_log_sequence > 4)).toEqual([true, true]);
    expect((await annal.delete('/_snapshot/vault/whole')).body.error.reason).toContain(
      'trimmed log of [deeds]',
    );

    times.push(await writeRound('deeds', 4));
    await annal.post('/deeds/_history/_rollover').then(ok);
    expected = await everyAnswer('deeds', times);
    await annal.restartWithoutIndexFiles();
    expect(await everyAnswer('deeds', times)).toEqual(expected);
    expect(await verify('deeds', checkpoint)).toBe(true);
  });

  test('generations go oldest first, and then only what needs them is refused', async () => {
    const later = await answersAt('deeds', times.slice(2));
    expect((await annal.delete('/.history-deeds-000002')).body.error.reason).toContain('oldest first');
    await annal.delete('/.history-deeds-000001').then(ok);
    await annal.post('/deeds/_clone/clone?as_of=now').then(ok);
    for (const rebuilt of [false, true]) {
      if (rebuilt) await annal.restartWithoutIndexFiles();
      for (const index of ['deeds', 'clone']) {
        expect(await answersAt(index, times.slice(2))).toEqual(later);
        for (const path of [
          `_search?as_of=${times[0]}`,
          `_doc/d7?as_of=${times[0]}`,
          '_doc/d7?at_version=1',
          '_doc/d7/_diff?to=2',
        ]) {
          const { status, text } = await annal.get(`/${index}/${path}`);
          expect([path, status, text]).toEqual([path, 410, expect.stringContaining('still whole is 2')]);
        }
        expect((await annal.get(`/${index}/_doc/d7/_history`)).body).toMatchObject({
          total: 4,
          earliest_time: expect.any(String),
        });
        expect(await verify(index, checkpoint)).toBe(true);
      }
    }
    const proof = await annal.get('/deeds/_doc/d0/_proof').then(ok);
    expect(provesItself(proof)).toBe(true);
    expect((await annal.put('/deeds/_doc/d7', {})).body._version).toBe(6);
  });

  test('a lock on the parent keeps its generations, and deleting it takes them along', async () => {
    await annal.put('/clone/_settings', { 'index.history.locked_until': '2199-01-01' }).then(ok);
    await annal.post('/clone/_history/_rollover').then(ok);
    expect((await annal.delete('/.history-clone-000001')).status).toBe(403);
    await annal.delete('/deeds').then(ok);
    expect(await generationsOf('deeds')).toEqual([]);
    await annal.delete('/_snapshot/vault/whole').then(ok);
  });
});

describe('under a policy', () => {
  const times = [];
  const phases = {
    hot: { actions: { rollover: { max_docs: 100 } } },
    warm: { actions: { shrink: { number_of_shards: 1 }, forcemerge: { max_num_segments: 1 } } },
    frozen: { actions: { searchable_snapshot: { snapshot_repository: 'vault' } } },
  };
  const snapshotNames = async () =>
    (await annal.get('/_snapshot/vault/*titles*')).body.snapshots.map(({ snapshot }) => snapshot);
  let expected;

  test('history goes to the frozen tier and the log is trimmed, through a kill', async () => {
    await annal.put('/_ilm/policy/archive', { policy: { phases } }).then(ok);
    await create('titles', { 'index.history.lifecycle.name': 'archive' });
    for (let round = 0; round < 4; round++) {
      times.push(await writeRound('titles', round));
      await eventually(async () => expect(await generationsOf('titles')).toHaveLength(round));
    }
    expected = await everyAnswer('titles', times);
    await annal.kill();
    await annal.start();
    await eventually(async () => {
      const { events } = (await annal.get('/_events?type=log_trimmed')).body;
      expect(events.at(-1).trim.pointers).toHaveLength(3);
      expect(await snapshotNames()).toHaveLength(4);
      expect(await sealedSegmentsLeft('titles')).toBe(false);
    }, 50_000);
    expect(await generationsOf('titles')).toEqual([1, 2, 3].map((n) => `partial-.history-titles-00000${n}`));
    expect(await everyAnswer('titles', times)).toEqual(expected);
    await annal.restartWithoutIndexFiles();
    expect(await everyAnswer('titles', times)).toEqual(expected);
  }, 120_000);

  test('the present needs no repository, and the past says that it does', async () => {
    const present = await answersAt('titles', []);
    await eventually(async () => expect(await sealedSegmentsLeft('titles')).toBe(false));
    await annal.stop();
    renameSync(join(annal.repositories, 'vault'), join(annal.repositories, 'away'));
    await annal.start();
    expect(await answersAt('titles', [])).toEqual(present);
    expect((await annal.get('/titles/_doc/d0/_history')).body.total).toBe(1);
    const update = await annal.post('/titles/_update/d7', { doc: { round: 9 } }).then(ok);
    const recent = { range: { _recorded_at: { gte: update._recorded_at } } };
    for (const query of [
      recent,
      { term: { _id: 'd0' } },
      { bool: { filter: [recent, { term: { round: 9 } }] } },
    ])
      expect((await search('titles::history', query))[0].value).toBe(1);
    for (const path of [`/_search?as_of=${times[0]}`, '/_doc/d7/_history', '::history/_search?q=_id:d7']) {
      const { status, text } = await annal.get(`/titles${path}`);
      expect([status, text]).toEqual([503, expect.stringContaining('vault')]);
    }
    expect((await annal.post('/titles/_audit/verify')).status).toBe(503);
    await annal.post('/titles/_history/_rollover').then(ok);
    await eventually(async () =>
      expect((await annal.get('/.history-titles-000004/_ilm/explain')).text).toContain(
        'bring its storage back',
      ),
    );
    expect(existsSync(join(annal.repositories, 'vault'))).toBe(false);
    renameSync(join(annal.repositories, 'away'), join(annal.repositories, 'vault'));
    expect(await search(`titles::${times[0]}`)).toEqual(expected[0][1]);
    await eventually(async () =>
      expect(await generationsOf('titles')).toContain('partial-.history-titles-000004'),
    );
  });

  test('the delete phase removes the generations and their snapshots', async () => {
    await annal
      .put('/_ilm/policy/archive', { policy: { phases: { ...phases, delete: { actions: { delete: {} } } } } })
      .then(ok);
    await eventually(async () =>
      expect([await generationsOf('titles'), await snapshotNames()]).toMatchObject([[], { length: 1 }]),
    );
    await annal.restartWithoutIndexFiles();
    expect((await annal.get(`/titles/_search?as_of=${times[0]}`)).status).toBe(410);
    expect((await annal.get('/titles/_doc/d0')).body.found).toBe(true);
    expect(await verify('titles')).toBe(true);
  });
});
