import { readdirSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { errorOf, eventually, filesUnder, flip, ok, startAnnal } from '../harness';
import { contentsOf, createNotes, hitsOf, register, takeSnapshot, WAIT } from '../harness/snapshots';

let annal, midway, original;

beforeAll(async () => {
  annal = await startAnnal({ repositories: true });
  midway = await createNotes(annal, 'timber', 'yard', 500);
  original = await answersOf('timber');
});

afterAll(() => annal.close());

const tryMount = (path, storage, body) =>
  annal.post(`/_snapshot/${path}/_mount${WAIT}&storage=${storage}`, body);
const mount = (path, storage, name) => ok(tryMount(path, storage, { index: 'timber', renamed_index: name }));
const settingsOf = async (index) =>
  Object.values(await ok(annal.get(`/${index}/_settings?flat_settings`)))[0].settings;
const snapshotsIn = async (name) => (await ok(annal.get(`/_snapshot/${name}/_all`))).snapshots;

async function saved(name, settings) {
  await register(annal, name, settings);
  await takeSnapshot(annal, `${name}/s`, 'timber');
  return `${name}/s`;
}

async function answersOf(index) {
  const proof = await ok(annal.get(`/${index}/_doc/7/_proof?version=1`));
  const answers = {
    ...(await contentsOf(annal, index, midway)),
    later: (await hitsOf(annal, `${index}::now`)).map(({ _id }) => _id),
    versions: await ok(annal.get(`/${index}/_doc/7/_history`)),
    changes: (await ok(annal.get(`/${index}/_changes?size=2000`))).changes,
    proof: { ...proof, checkpoint: undefined },
  };
  return JSON.parse(JSON.stringify(answers, (key, value) => (key === '_index' ? undefined : value)));
}

const warmed = (index) =>
  eventually(async () => expect(await ok(annal.get(`/${index}/_recovery?active_only`))).toEqual({}));

it.each(['full_copy', 'shared_cache'])(
  'gives the same answers and roots from a %s mount',
  async (storage) => {
    const path = await saved(storage, { chunk_size: '10kb' });
    const { snapshot } = await mount(path, storage, storage);
    expect(snapshot).toEqual({
      snapshot: 's',
      indices: [storage],
      shards: { total: 2, failed: 0, successful: 2 },
    });
    expect(original.changes).toHaveLength(603);
    expect(await answersOf(storage)).toEqual(original);
    const earlier = await ok(annal.get('/timber/_audit/checkpoint'));
    expect((await ok(annal.post(`/${storage}/_audit/verify`, earlier))).valid).toBe(true);
    expect(await settingsOf(storage)).toMatchObject({
      'index.store.snapshot.partial': String(storage === 'shared_cache'),
      'index.routing.allocation.include._tier_preference': expect.stringMatching(/^data_(cold|frozen)/),
    });
    expect((await ok(annal.get(`/_cluster/health/${storage}`))).status).toBe('green');
    expect((await ok(annal.get(`/${storage}/_stats`)))._all.primaries.docs.count).toBe(500);
  },
);

it('refuses writes and unfit mounts, and keeps the snapshot and the repository of a mount', async () => {
  const path = await saved('pinned');
  await mount(path, 'shared_cache', 'pile');
  expect((await errorOf(annal.put('/pile/_doc/1', {}))).reason).toContain('mounted from a snapshot');
  expect((await annal.put('/pile/_settings', { 'index.blocks.write': false })).status).toBe(400);
  expect((await errorOf(tryMount(path, 'full_copy', { index: 'timber' }))).reason).toContain(
    '[renamed_index]',
  );
  expect((await tryMount(path, 'full_copy', { index: 'other' })).status).toBe(404);
  for (const body of [{}, { index: 'timber', renamed_index: 'x', index_settings: { number_of_shards: 1 } }])
    expect((await tryMount(path, 'full_copy', body)).status).toBe(400);
  expect((await tryMount(path, 'floppy', { index: 'timber', renamed_index: 'x' })).status).toBe(400);

  for (const target of [path, 'pinned'])
    expect((await errorOf(annal.delete(`/_snapshot/${target}`))).reason).toContain(
      'the mounted index [pile]',
    );
  await ok(annal.delete('/pile'));
  await ok(annal.delete(`/_snapshot/${path}`));
  await ok(annal.delete('/_snapshot/pinned'));
});

it('saves only the pointer of a mount, and mounts it again on a restore', async () => {
  const path = await saved('pointed');
  const renaming = { rename_pattern: '.+', rename_replacement: 'remote', include_aliases: false };
  await ok(
    annal.post(`/_snapshot/${path}/_restore${WAIT}`, { ...renaming, storage_type: 'remote_snapshot' }),
  );
  await register(annal, 'pointers');
  expect((await takeSnapshot(annal, 'pointers/p', 'remote')).state).toBe('SUCCESS');
  expect(readdirSync(join(annal.repositories, 'pointers'))).not.toContain('indices');
  await ok(annal.delete('/remote'));
  await ok(annal.post(`/_snapshot/pointers/p/_restore${WAIT}`));
  expect((await settingsOf('remote'))['index.store.snapshot.repository_name']).toBe('pointed');
  expect(await answersOf('remote')).toEqual(original);
  await ok(annal.delete('/remote'));
  await ok(annal.delete(`/_snapshot/${path}`));
  expect((await errorOf(annal.post('/_snapshot/pointers/p/_restore'))).reason).toContain('[pointed:s]');
});

it('answers from a full copy while it warms', async () => {
  await mount(await saved('slow', { max_restore_bytes_per_sec: '1kb' }), 'full_copy', 'warming');
  expect(await answersOf('warming')).toEqual(original);
  expect((await ok(annal.get('/warming/_recovery'))).warming.shards[0].stage).toBe('INDEX');
  await ok(annal.delete('/warming'));
});

it('fails the reads that meet damage in the repository, until it is mended', async () => {
  await mount(await saved('damaged'), 'shared_cache', 'cracked');
  await ok(annal.post('/cracked/_searchable_snapshots/cache/clear'));
  const blobs = filesUnder(join(annal.repositories, 'damaged'), '.segment');
  blobs.forEach((path) => flip(path, 100));
  const { error } = (await annal.get('/cracked::history/_search?size=2000')).body;
  expect(error.root_cause[0].type).toBe('corrupt_snapshot_exception');
  expect(error.root_cause[0].reason).toContain('[cracked], mounted from [damaged:s]');
  expect((await ok(annal.post('/cracked/_audit/verify'))).valid).toBe(false);
  blobs.forEach((path) => flip(path, 100));
  expect(await answersOf('cracked')).toEqual(original);
  expect(annal.output).not.toContain('[cracked] failed');
});

it('keeps a full copy over a restart without its repository, and mends it from there', async () => {
  const path = await saved('away');
  await mount(path, 'full_copy', 'kept');
  await mount(path, 'shared_cache', 'needy');
  await warmed('kept');
  const copy = join(annal.directory, 'indices', (await settingsOf('kept'))['index.uuid']);
  await annal.stop();
  renameSync(join(annal.repositories, 'away'), join(annal.repositories, 'gone'));
  await annal.start();
  expect(await answersOf('kept')).toEqual(original);
  expect((await annal.get('/needy/_search')).body.error.root_cause[0].reason).toContain('[away:s]');
  expect((await ok(annal.get('/_cluster/health/needy'))).status).toBe('red');

  renameSync(join(annal.repositories, 'gone'), join(annal.repositories, 'away'));
  expect(await answersOf('needy')).toEqual(original);
  const [segment] = filesUnder(copy, '.segment');
  const whole = readFileSync(segment);
  flip(segment, 100);
  await ok(annal.post('/kept/_cache/clear'));
  expect(await answersOf('kept')).toEqual(original);
  await eventually(() => expect(readFileSync(segment).equals(whole)).toBe(true));
});

it('takes a backing index through cold and frozen on one snapshot, which goes with it', async () => {
  await register(annal, 'ages');
  const actions = { searchable_snapshot: { snapshot_repository: 'ages' } };
  const phases = { hot: { actions: { rollover: { max_docs: 3 } } }, cold: { actions } };
  const putPolicy = (more) =>
    ok(annal.put('/_ilm/policy/ageing', { policy: { phases: Object.assign(phases, more) } }));
  await putPolicy();
  const template = { settings: { 'index.lifecycle.name': 'ageing' } };
  await ok(annal.put('/_index_template/sap', { index_patterns: ['sap'], data_stream: {}, template }));
  await ok(
    annal.bulk(
      '/sap/_bulk',
      [1, 2, 3].flatMap((day) => [{ create: {} }, { '@timestamp': `2030-01-0${day}` }]),
    ),
  );
  const reaches = async (prefix) => {
    for (let name = ''; !prefix.test(name);) {
      const { hits } = await ok(annal.get('/sap/_search?allow_partial_search_results=false'));
      expect(hits.total.value).toBe(3);
      name = hits.hits[0]._index;
    }
  };

  await reaches(/^restored-\.ds-sap-/);
  const [{ uuid }] = await snapshotsIn('ages');
  await putPolicy({ frozen: { actions } });
  await reaches(/^partial-restored-\.ds-sap-/);
  expect(await snapshotsIn('ages')).toMatchObject([{ uuid }]);
  await putPolicy({ delete: { actions: { delete: {} } } });
  await eventually(async () => expect(await snapshotsIn('ages')).toEqual([]));
  expect((await ok(annal.get('/sap/_count'))).count).toBe(0);
});
