import { MINUTE, Simulation } from './testing/simulation';

const mounting = (options = {}) => ({ searchable_snapshot: { snapshot_repository: 'vault', ...options } });
const AGEING = {
  cold: { min_age: '1m', actions: { ...mounting(), allocate: { total_shards_per_node: 5 } } },
  frozen: { min_age: '2m', actions: mounting() },
};
const deleting = (options = {}) => ({ delete: { min_age: '3m', actions: { delete: options } } });

let sim;
beforeEach(async () => (sim = await Simulation.start()));
afterEach(() => sim.close());

const register = () =>
  sim.do({ type: 'put_repository', repository: { name: 'vault', type: 'fs', settings: {} } });

async function create(phases, settings = {}) {
  await sim.putPolicy('p', phases);
  const managed = { 'index.lifecycle.name': 'p', 'index.number_of_replicas': '0', ...settings };
  await sim.do({ type: 'create_index', name: 'ledger', settings: managed, aliases: [{ name: 'books' }] });
}

async function live() {
  await register();
  await create({ ...AGEING, ...deleting() });
  await sim.pass(MINUTE + 1);
  const cold = sim.names();
  await sim.pass(MINUTE);
  const { aliases, mount } = sim.index('partial-restored-ledger');
  const streams = await sim.log.listIndices();
  await sim.pass(MINUTE);
  const events = (await sim.events()).filter(({ actor }) => actor === 'lifecycle');
  return {
    cold,
    aliases: [...aliases.keys()].sort(),
    storage: mount.storage,
    snapshots: sim.snapshots.size,
    isDeleting: sim.view.current.snapshots.deleting.has(mount.uuid),
    effects: events.map(({ type }) => type).filter((type) => !type.startsWith('lifecycle_')),
    left: sim.names(),
    events: events.length,
    streams: streams.length,
  };
}

it('mounts one snapshot in cold and again in frozen, and deletes it with the index, also after a kill at any event', async () => {
  const { streams, ...whole } = await live();
  expect(streams).toBe(0);
  expect(whole).toMatchObject({
    cold: ['restored-ledger'],
    aliases: ['books', 'ledger', 'restored-ledger'],
    storage: 'shared_cache',
    snapshots: 1,
    isDeleting: true,
    effects: ['settings_changed', 'index_mounted', 'settings_changed', 'index_mounted', 'mount_deleted'],
    left: [],
  });
  for (let countdown = 0; countdown < whole.events; countdown++) {
    await sim.close();
    sim = await Simulation.start();
    sim.kill = { countdown, lands: false };
    expect({ ...(await live()), kills: sim.kills, countdown }).toMatchObject({
      ...whole,
      kills: 1,
      countdown,
    });
  }
});

it('waits for its repository, and can leave out the merge and keep the snapshot', async () => {
  await create({
    cold: { actions: mounting({ force_merge_index: false }) },
    ...deleting({ delete_searchable_snapshot: false }),
  });
  expect(sim.explain('ledger').step_info.reason).toContain('[vault]');
  await register();
  await sim.pass(MINUTE);
  expect([sim.names(), sim.merges]).toEqual([['restored-ledger'], []]);
  await sim.pass(3 * MINUTE);
  expect([sim.names(), sim.view.current.snapshots.deleting.size]).toEqual([[], 0]);
});

it('keeps the index while no node can take the mount, and saves it again if it may have taken writes', async () => {
  await register();
  await sim.do({ type: 'register_node', node: { name: 'n1', roles: ['data_content'], attributes: {} } });
  await create({ frozen: { actions: mounting() } });
  expect(sim.explain('ledger').step_info.advice).toContain('[data_frozen]');
  const [stale] = sim.snapshots.values();
  await sim.set('ledger', { 'index.blocks.write': 'false' });
  await sim.do({ type: 'register_node', node: { name: 'n2', roles: ['data_frozen'], attributes: {} } });
  const { mount, primaries } = sim.index('partial-ledger');
  expect([primaries, [...sim.snapshots.values()]]).toEqual([['n2'], [mount.uuid]]);
  expect(mount.uuid).not.toBe(stale);
});
