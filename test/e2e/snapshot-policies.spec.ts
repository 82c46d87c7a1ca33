import { eventually, startAnnal } from '../harness';
import { register } from '../harness/snapshots';

const YEARLY = '0 0 0 1 1 ?';
let annal;

const putPolicy = (id, changes) =>
  annal.put(`/_slm/policy/${id}`, { name: `<${id}-{now/d}>`, schedule: YEARLY, repository: 'r', ...changes });
const policy = async (id) => (await annal.get(`/_slm/policy/${id}?human`)).body[id];
const snapshotsOf = async (id) => (await annal.get(`/_snapshot/r/${id}-*`)).body.snapshots;

async function execute(id) {
  const name = (await annal.post(`/_slm/policy/${id}/_execute`)).body.snapshot_name;
  await eventually(async () => expect((await policy(id)).last_success.snapshot_name).toBe(name));
  return name;
}

beforeAll(async () => {
  annal = await startAnnal({ repositories: true });
  await register(annal, 'r');
  await annal.put('/tides/_doc/1', { height: 3 });
  await annal.put('/_cluster/settings', { persistent: { 'slm.minimum_interval': '1s' } });
});
afterAll(() => annal.close());

it('takes a snapshot on request, and keeps the newest', async () => {
  const config = { indices: 'tides', metadata: { by: 'ops' } };
  await putPolicy('kept', { config, retention: { max_count: 1 } });
  await annal.put('/_snapshot/r/kept-by-hand?wait_for_completion');
  await execute('kept');
  const newest = await execute('kept');
  await annal.post('/_slm/_execute_retention');
  expect(await snapshotsOf('kept')).toMatchObject([
    { snapshot: 'kept-by-hand' },
    { snapshot: newest, indices: ['tides'], metadata: { by: 'ops', policy: 'kept' } },
  ]);
  const stats = { policy: 'kept', snapshots_taken: 2, snapshots_deleted: 1 };
  const next_execution = expect.stringMatching(/-01-01T00:00:00/);
  expect(await policy('kept')).toMatchObject({ version: 1, policy: { config }, next_execution, stats });
  expect((await annal.get('/_slm/stats')).body).toMatchObject({
    total_snapshots_deleted: 1,
    policy_stats: [stats],
  });

  await annal.delete('/_slm/policy/kept');
  expect((await annal.get('/_slm/policy/kept')).status).toBe(404);
  await annal.post(`/_snapshot/r/${newest}/_restore?wait_for_completion`, {
    indices: '-*',
    include_global_state: true,
  });
  expect((await policy('kept')).policy.config).toEqual(config);
});

it('refuses an unfit policy, and records a run that cannot start', async () => {
  expect((await putPolicy('odd', { config: { indexes: 'a' } })).body.error.reason).toContain(
    'config.indexes',
  );
  expect((await putPolicy('odd', { retention: { max_count: 0 } })).status).toBe(400);
  await putPolicy('odd', { config: { indices: ['absent'] } });
  expect((await annal.post('/_slm/policy/odd/_execute')).status).toBe(404);
  expect(JSON.parse((await policy('odd')).last_failure.details).type).toBe('index_not_found_exception');
});

it('shows a snapshot in progress, and stops only when that has ended', async () => {
  await register(annal, 'slow', { max_snapshot_bytes_per_sec: '10b' });
  await putPolicy('slow', { repository: 'slow' });
  const name = (await annal.post('/_slm/policy/slow/_execute')).body.snapshot_name;
  expect((await policy('slow')).in_progress).toMatchObject({ name, state: 'STARTED' });
  await annal.post('/_slm/stop');
  expect((await annal.get('/_slm/status')).body).toEqual({ operation_mode: 'STOPPING' });
  await annal.delete(`/_snapshot/slow/${name}`);
  await eventually(async () => expect((await annal.get('/_slm/status')).body.operation_mode).toBe('STOPPED'));
  expect((await policy('slow')).last_failure.snapshot_name).toBe(name);
  await annal.post('/_slm/start');
});

it('passes over a snapshot that is pinned, until it is free', async () => {
  await register(annal, 'pinned', { max_restore_bytes_per_sec: '10b' });
  await putPolicy('pinned', { repository: 'pinned', retention: { max_count: 1 } });
  const [first, , last] = [await execute('pinned'), await execute('pinned'), await execute('pinned')];
  const leftByRetention = async () => {
    await annal.post('/_slm/_execute_retention');
    return (await annal.get('/_snapshot/pinned/_all')).body.snapshots.map(({ snapshot }) => snapshot);
  };
  await annal.post(`/_snapshot/pinned/${first}/_restore`, {
    rename_pattern: '.+',
    rename_replacement: 'crawling',
  });
  expect(await leftByRetention()).toEqual([first, last]);
  await annal.delete('/crawling');
  expect(await leftByRetention()).toEqual([last]);
});

it('lets lifecycle delete an index only once a later snapshot holds it', async () => {
  await putPolicy('guard', { config: { indices: 'tides' } });
  const actions = { wait_for_snapshot: { policy: 'guard' }, delete: {} };
  await annal.put('/_ilm/policy/short', { policy: { phases: { delete: { actions } } } });
  await annal.put('/brief', { settings: { 'index.lifecycle.name': 'short' } });
  const waitsFor = (text) =>
    eventually(async () =>
      expect((await annal.get('/brief/_ilm/explain')).body.indices.brief.step_info.message).toContain(text),
    );
  await waitsFor('to take a snapshot');
  await execute('guard');
  await waitsFor('does not hold [brief]');
  await putPolicy('guard', { config: { indices: 'brief' } });
  await execute('guard');
  await eventually(async () => expect((await annal.head('/brief')).status).toBe(404));
});

it('keeps both schedules over a kill, and runs no time twice', async () => {
  await putPolicy('often', { schedule: '* * * * * ?', retention: { max_count: 1 } });
  await eventually(async () => expect((await policy('often')).last_success).toBeDefined());
  await annal.kill();
  await annal.start();
  await annal.put('/_cluster/settings', { persistent: { 'slm.retention_schedule': '* * * * * ?' } });
  await eventually(async () => expect((await policy('often')).stats.snapshots_deleted).toBeGreaterThan(0));
  const { events } = (await annal.get('/_events?type=snapshot_started&size=1000')).body;
  const seconds = events
    .filter((event) => event.actor === 'slm')
    .map((event) => event.recorded_at.slice(0, 19));
  expect(seconds.length).toBeGreaterThan(1);
  expect(new Set(seconds).size).toBe(seconds.length);
});
