import { statSync } from 'node:fs';
import { join } from 'node:path';
import { errorOf, eventually, filesUnder, flip, ok, startAnnal } from '../harness';
import {
  contentsOf,
  createNotes,
  hitsOf,
  loadNotes,
  register,
  takeSnapshot,
  WAIT,
} from '../harness/snapshots';

let annal, other, midway;

beforeAll(async () => {
  annal = await startAnnal({ repositories: true });
  other = await startAnnal({ args: ['--path-repo', annal.repositories] });
  midway = await createNotes(annal, 'freight', 'loads', 300);
});

afterAll(() => Promise.all([annal.close(), other.close()]));

const take = (path, indices = 'freight') => takeSnapshot(annal, path, indices);
const renamedTo = (name) => ({ rename_pattern: '.+', rename_replacement: name, include_aliases: false });
const restore = async (path, body, server = annal) =>
  (await ok(server.post(`/_snapshot/${path}/_restore${WAIT}`, body))).snapshot;
const statsOf = async (path) => (await ok(annal.get(`/_snapshot/${path}/_status`))).snapshots[0].stats;
const statesIn = async (name) =>
  (await ok(annal.get(`/_snapshot/${name}/_all`))).snapshots.map(
    ({ snapshot, state }) => `${snapshot} ${state}`,
  );

const blobsIn = (name, folder = 'indices') => filesUnder(join(annal.repositories, name, folder));

const bytesIn = (name) => blobsIn(name).reduce((total, path) => total + statSync(path).size, 0);

const answersOf = (server, index) => contentsOf(server, index, midway);

it('restores the same answers and roots on an empty machine, which then needs no snapshot', async () => {
  await register(annal, 'moved', { chunk_size: '10kb' });
  await take('moved/all');
  await register(other, 'moved', { readonly: true });
  expect((await restore('moved/all', {}, other)).shards).toEqual({ total: 2, failed: 0, successful: 2 });
  const original = await answersOf(annal, 'freight');
  expect(await answersOf(other, 'freight')).toEqual(original);
  expect(await hitsOf(other, 'loads')).toEqual(original.latest);
  const { freight } = await ok(other.get('/freight/_recovery'));
  expect(freight.shards[1]).toMatchObject({ type: 'SNAPSHOT', stage: 'DONE', source: { snapshot: 'all' } });

  await ok(annal.delete('/_snapshot/moved/all'));
  expect(blobsIn('moved')).toEqual([]);
  expect((await ok(other.post('/freight/_audit/verify'))).valid).toBe(true);
  await other.restartWithoutIndexFiles();
  expect(await answersOf(other, 'freight')).toEqual(original);
  expect((await ok(other.put('/freight/_doc/5', {})))._version).toBe(4);
});

it('restores to a moment that the snapshot covers, and over a closed index', async () => {
  await register(annal, 'past');
  await take('past/one');
  await restore('past/one', { ...renamedTo('then'), as_of: midway });
  expect(await hitsOf(annal, 'then')).toEqual(await hitsOf(annal, `freight::${midway}`));
  const late = annal.post('/_snapshot/past/one/_restore', { ...renamedTo('late'), as_of: 'now' });
  expect((await errorOf(late)).reason).toContain('[as_of] cannot be later');

  expect((await errorOf(annal.post('/_snapshot/past/one/_restore', renamedTo('then')))).reason).toContain(
    'open index',
  );
  await ok(annal.post('/then/_close'));
  await restore('past/one', renamedTo('then'));
  expect(await answersOf(annal, 'then')).toEqual(await answersOf(annal, 'freight'));
});

it('uploads nothing for an unchanged index, also after a merge, and little for a few new documents', async () => {
  await register(annal, 'steps');
  await loadNotes(annal, 'parcels', 0, 5000);
  await loadNotes(annal, 'parcels', 0, 1500, 1);
  await take('steps/first', 'parcels');
  const whole = bytesIn('steps');
  expect((await statsOf('steps/first')).incremental.size_in_bytes).toBe(whole);
  await take('steps/same', 'parcels');
  await loadNotes(annal, 'parcels', 5000, 5050);
  await take('steps/more', 'parcels');
  const grown = bytesIn('steps');
  expect((await statsOf('steps/same')).incremental).toEqual({ file_count: 0, size_in_bytes: 0 });
  expect((await statsOf('steps/more')).incremental.size_in_bytes).toBe(grown - whole);
  expect(grown - whole).toBeLessThan(whole * 0.05);

  await ok(annal.post('/parcels/_forcemerge?max_num_segments=1'));
  await take('steps/merged', 'parcels');
  await ok(annal.put('/_snapshot/steps/merged/_clone/copy', { indices: '*' }));
  expect(bytesIn('steps')).toBe(grown);
  await ok(annal.delete('/_snapshot/steps/first,same,m*'));
  await restore('steps/copy', renamedTo('parcels-again'));
  expect(await hitsOf(annal, 'parcels-again')).toEqual(await hitsOf(annal, 'parcels'));
});

it('holds the moment of its start while writes and merges go on', async () => {
  await register(annal, 'slow', { max_snapshot_bytes_per_sec: '40kb' });
  await loadNotes(annal, 'moving', 0, 300);
  const before = await answersOf(annal, 'moving');
  await ok(annal.put('/_snapshot/slow/start', { indices: 'moving' }));
  await loadNotes(annal, 'moving', 0, 400, 2);
  await ok(annal.post('/moving/_forcemerge?max_num_segments=1'));
  await eventually(async () => expect(await statesIn('slow')).toEqual(['start SUCCESS']));
  await restore('slow/start', renamedTo('stopped'));
  expect(await answersOf(annal, 'stopped')).toEqual(before);
});

it('aborts a snapshot by its deletion, and a restore by that of its index', async () => {
  await register(annal, 'halt');
  await take('halt/kept');
  const kept = blobsIn('halt');
  await register(annal, 'halt', { max_snapshot_bytes_per_sec: '1kb', max_restore_bytes_per_sec: '1kb' });
  await ok(annal.put('/_snapshot/halt/long', { indices: 'parcels' }));
  await eventually(async () =>
    expect((await statsOf('halt/long')).processed.size_in_bytes).toBeGreaterThan(0),
  );
  expect((await ok(annal.get('/_snapshot/halt/_current'))).snapshots).toMatchObject([
    { state: 'IN_PROGRESS' },
  ]);
  expect((await errorOf(annal.delete('/parcels'))).type).toBe('snapshot_in_progress_exception');
  expect((await errorOf(annal.delete('/_snapshot/halt'))).type).toBe('repository_conflict_exception');
  await ok(annal.delete('/_snapshot/halt/long'));
  expect(await statesIn('halt')).toEqual(['kept SUCCESS']);
  expect(blobsIn('halt')).toEqual(kept);

  await ok(annal.post('/_snapshot/halt/kept/_restore', renamedTo('crawling')));
  const stages = () => annal.get('/_cat/recovery/crawling?h=type,stage&active_only');
  await eventually(async () => expect((await stages()).text).toBe('snapshot index\nsnapshot index\n'));
  expect((await errorOf(annal.delete('/_snapshot/halt/kept'))).reason).toContain('[crawling]');
  await ok(annal.delete('/crawling'));
  await ok(annal.delete('/_snapshot/halt/kept'));
});

it('ends a snapshot, and finishes a deletion and a restore, that a kill interrupts', async () => {
  await register(annal, 'killed');
  await take('killed/kept');
  await take('killed/doomed', 'freight,moving');
  await register(annal, 'killed', { max_snapshot_bytes_per_sec: '1kb', max_restore_bytes_per_sec: '60kb' });
  await ok(annal.put('/_snapshot/killed/cut', { indices: 'freight,parcels' }));
  annal.delete('/_snapshot/killed/doomed').catch(() => {});
  await eventually(async () =>
    expect((await annal.get('/_events?type=snapshot_deletion_started')).text).toContain('doomed'),
  );
  await ok(annal.post('/_snapshot/killed/kept/_restore', renamedTo('survivor')));
  await annal.kill();
  await annal.start();
  await eventually(async () => expect(await statesIn('killed')).toEqual(['kept SUCCESS', 'cut FAILED']));
  expect(await answersOf(annal, 'survivor')).toEqual(await answersOf(annal, 'freight'));
  await ok(annal.post('/_snapshot/killed/_cleanup'));
  expect(bytesIn('killed')).toBe((await statsOf('killed/kept')).total.size_in_bytes);
});

it('detects a second writer, until the repository is registered again', async () => {
  await register(annal, 'shared');
  await take('shared/ours');
  await register(other, 'shared');
  await ok(other.put(`/_snapshot/shared/theirs${WAIT}`));
  for (const request of [annal.put('/_snapshot/shared/next'), annal.delete('/_snapshot/shared/ours')]) {
    expect((await errorOf(request)).reason).toContain('another writer');
  }
  await register(annal, 'shared');
  await take('shared/next');
  expect(await statesIn('shared')).toEqual(['ours SUCCESS', 'theirs SUCCESS', 'next SUCCESS']);
});

it('names a flipped blob and the snapshots that need it, and serves nothing from it', async () => {
  await register(annal, 'worn');
  await take('worn/a');
  await take('worn/b');
  const segment = blobsIn('worn').find((path) => path.endsWith('.segment'));
  const { uuid } = await take('worn/c', 'moving');
  await take('worn/sound', 'moving');
  const verify = () => ok(annal.post('/_snapshot/worn/_verify_integrity'));
  expect((await verify()).results.result).toBe('pass');
  flip(segment);
  flip(join(annal.repositories, 'worn', 'snapshots', uuid));
  const blob = segment.slice(join(annal.repositories, 'worn/').length);
  expect((await verify()).log).toMatchObject([
    { blob_name: blob, snapshots: [{ snapshot: 'a' }, { snapshot: 'b' }] },
    { blob_name: `snapshots/${uuid}`, snapshots: [{ snapshot: 'c' }] },
  ]);
  expect(await statesIn('worn')).toEqual(['a SUCCESS', 'b SUCCESS', 'c FAILED', 'sound SUCCESS']);
  expect((await restore('worn/sound', renamedTo('sound'))).shards.failed).toBe(0);

  expect((await restore('worn/a', renamedTo('ruin'))).failures[0].reason).toContain(blob);
  expect((await annal.get('/ruin/_search')).text).toContain('could not be restored');
  expect((await ok(annal.get('/_cluster/health/ruin'))).status).toBe('red');
  await ok(annal.delete('/ruin'));

  await ok(annal.post('/then/_close'));
  expect((await errorOf(annal.post('/_snapshot/worn/a/_restore', renamedTo('then')))).reason).toContain(blob);
  await ok(annal.post('/then/_open'));
  expect(await hitsOf(annal, 'then')).toEqual(await hitsOf(annal, 'freight'));
});

it('rebuilds a shard whose file is damaged, and does not save the damage', async () => {
  await register(annal, 'mended');
  await ok(annal.post('/parcels/_flush'));
  const before = await hitsOf(annal, 'parcels');
  const { uuid } = (await ok(annal.get('/parcels/_settings'))).parcels.settings.index;
  flip(filesUnder(join(annal.directory, 'indices', uuid), '.segment')[0]);
  expect((await take('mended/one', 'parcels')).state).toBe('SUCCESS');
  await restore('mended/one', renamedTo('mended'));
  expect((await ok(annal.post('/mended/_audit/verify'))).valid).toBe(true);
  expect(await hitsOf(annal, 'mended')).toEqual(before);
});

it('holds a restored index back from its lifecycle until it is released', async () => {
  await register(annal, 'aged');
  await ok(
    annal.put('/_ilm/policy/brief', {
      policy: { phases: { delete: { min_age: '1d', actions: { delete: {} } } } },
    }),
  );
  await ok(annal.post('/_ilm/stop'));
  await ok(annal.put('/old', { settings: { 'index.lifecycle.name': 'brief', 'index.creation_date': 1000 } }));
  await ok(annal.put(`/_snapshot/aged/one${WAIT}`, { indices: 'old' }));
  await ok(annal.post('/_ilm/start'));

  await register(other, 'aged', { readonly: true });
  await restore('aged/one', { include_global_state: true }, other);
  await eventually(async () => {
    const { old } = (await ok(other.get('/old/_ilm/explain'))).indices;
    expect(old).toMatchObject({
      phase: 'delete',
      held: true,
      step_info: { message: expect.stringContaining('held') },
    });
  });
  await ok(other.put('/old/_settings', { 'index.lifecycle.hold': false }));
  await eventually(async () => expect((await other.head('/old')).status).toBe(404));
});
