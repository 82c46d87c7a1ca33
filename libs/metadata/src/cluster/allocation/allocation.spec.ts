import fc from 'fast-check';
import { resolveForWrite } from '../../names/write-target';
import {
  clusterSettings,
  create,
  given,
  node,
  on,
  refusalOf,
  START,
  stream,
  streamTemplate,
} from '../../testing/history';
import { copyStatesOf, indexHealthOf } from '../health';
import { explainAllocation } from './explanation';
import { isHandingOver, pendingAllocationOf } from './progress';
import { TIER_PREFERENCE } from './tiers';

const ASSIGN = { type: 'assign_shards' };
const sharded = (name, shards, replicas, settings = {}) =>
  create(name, {
    settings: {
      'index.number_of_shards': `${shards}`,
      'index.number_of_replicas': `${replicas}`,
      ...settings,
    },
  });
const nodeWith = (name, rest) => ({ type: 'register_node', node: { ...node(name).node, ...rest } });
const tiered = (name, ...roles) => nodeWith(name, { roles });
const leave = (name) => ({ type: 'remove_node', node: name });
const announce = (name) => ({ type: 'announce_leaving', node: name });
const set = (name, settings) => on('update_settings', name, { settings });
const diskAt = (name, percent) => ({
  type: 'judge_disk',
  node: name,
  disk: { total: 1000, available: 1000 - percent * 10 },
});

/** Allocates, and has each recovery finish, until nothing changes. */
function settle(history) {
  for (let step = 0; step < 200; step++) {
    const { version } = history.metadata;
    history.when(ASSIGN);
    const shards = [...history.metadata.indices.values()].flatMap(({ uuid, primaries }) =>
      primaries.map((_, shard) => ({ uuid, shard })),
    );
    for (const name of history.metadata.nodes.keys())
      history.when({ type: 'start_replicas', node: name, shards });
    if (history.metadata.version === version) return history;
  }
  throw new Error('allocation does not come to rest');
}

function after(history, ...commands) {
  for (const command of commands) history.when(command);
  return settle(history);
}

const settled = (...commands) => settle(given(...commands));

/** For each shard, its primary and then its replicas. */
function layoutOf(history, name) {
  const { primaries, replicas } = history.index(name);
  return primaries.map((primary, shard) =>
    [primary, ...replicas[shard].map((replica) => replica.node)].join(),
  );
}

const reportsOf = ({ metadata, now }, state = 'started') => ({
  time: now,
  of: (name) => (metadata.nodes.has(name) ? { state } : undefined),
});

describe('placement', () => {
  it('gives each new shard to the least loaded node', () => {
    const history = given(node('a'), sharded('x', 2, 0), node('b'), sharded('y', 4, 0));
    expect(history.index('y').primaries).toEqual(['b', 'b', 'a', 'b']);
  });

  it('puts replicas on other nodes, and leaves out those that have none', () => {
    expect(layoutOf(settled(node('a'), node('b'), sharded('x', 2, 2)), 'x')).toEqual(['a,b', 'b,a']);
  });

  it('waits while it is turned off', () => {
    const enable = (mode) => clusterSettings({ 'cluster.routing.allocation.enable': mode });
    const history = settled(node('a'), node('b'), enable('none'), sharded('x', 1, 1));
    expect(layoutOf(history, 'x')).toEqual(['']);
    expect(layoutOf(after(history, enable('primaries')), 'x')).toEqual(['a']);
    expect(layoutOf(after(history, enable(null)), 'x')).toEqual(['a,b']);
  });

  it('evens the nodes when one joins, two moves at a time', () => {
    const history = settled(node('a'), sharded('x', 6, 0));
    history.when(node('b'));
    expect(history.when(ASSIGN).shards).toMatchObject([
      { shard: 0, node: 'a', replicas: [{ node: 'b', started: false, replaces: 'a' }], cause: 'rebalance' },
      { shard: 1 },
    ]);
    expect(layoutOf(settle(history), 'x')).toEqual(['b', 'b', 'b', 'a', 'a', 'a']);
  });

  it('keeps to total_shards_per_node', () => {
    const history = settled(
      node('a'),
      node('b'),
      sharded('x', 3, 0, { 'index.routing.allocation.total_shards_per_node': '1' }),
    );
    expect(layoutOf(history, 'x')).toEqual(['a', 'b', '']);
  });

  it.each([
    [{ 'include.rack': 'r2,r3' }, 'b,c'],
    [{ 'include.rack': 'r1', 'include._name': 'c' }, 'a,c'],
    [{ 'exclude.rack': 'r*', 'exclude.size': '' }, ''],
    [{ 'exclude._ip': '10.0.0.1' }, 'b,c'],
    [{ 'require.rack': 'r*', 'require.size': 'big' }, 'c'],
  ])('obeys the filters %j', (filters, expected) => {
    const settings = Object.entries(filters).map(([name, value]) => [
      `index.routing.allocation.${name}`,
      value,
    ]);
    const history = settled(
      nodeWith('a', { attributes: { rack: 'r1' }, ip: '10.0.0.1' }),
      nodeWith('b', { attributes: { rack: 'r2' } }),
      nodeWith('c', { attributes: { rack: 'r3', size: 'big' } }),
      sharded('x', 1, 2, Object.fromEntries(settings)),
    );
    expect(layoutOf(history, 'x')).toEqual([expected]);
  });
});

describe('tiers', () => {
  const nodes = [tiered('content', 'data_content'), tiered('hot', 'data_hot'), tiered('warm', 'data_warm')];

  it('default to content, and to hot in a data stream, unless the index says otherwise', () => {
    const history = settled(
      ...nodes,
      create('plain'),
      streamTemplate('logs', 'logs'),
      stream('logs'),
      sharded('free', 1, 2, { [TIER_PREFERENCE]: '' }),
      sharded('filtered', 1, 0, { 'index.routing.allocation.require._name': 'warm' }),
    );
    const placeOf = (name) => [
      history.index(name).definition.settings[TIER_PREFERENCE],
      ...layoutOf(history, name),
    ];
    expect(['plain', '.ds-logs-000001', 'free', 'filtered'].map(placeOf)).toEqual([
      ['data_content', 'content'],
      ['data_hot', 'hot'],
      [undefined, 'warm,content,hot'],
      [undefined, 'warm'],
    ]);
  });

  it('fall back to the next that has a node, and move up when a better one joins', () => {
    const history = settled(...nodes, sharded('x', 1, 0));
    history.when(set('x', { [TIER_PREFERENCE]: 'data_cold,data_warm' }));
    const pending = () => pendingAllocationOf(history.metadata, history.index('x'));
    expect(pending()).toMatch(/has yet to leave \[content\].*lacks the role \[data_warm\]/);
    history.when(ASSIGN);
    expect(pending()).toBe('shard 0 is being copied to [warm]');
    expect([layoutOf(settle(history), 'x'), pending()]).toEqual([['warm'], undefined]);
    expect(layoutOf(after(history, tiered('cold', 'data_cold')), 'x')).toEqual(['cold']);
  });

  it('are refused if unknown', () => {
    expect(given().refusalOf(sharded('x', 1, 0, { [TIER_PREFERENCE]: 'warm' }))).toMatch(/takes tiers among/);
  });
});

describe('a node that is lost', () => {
  it('has its primary replaced at once, and its replica after the delay', () => {
    const history = settled(node('a'), node('b'), node('c'), sharded('x', 1, 1));
    expect(layoutOf(after(history, leave('a')), 'x')).toEqual(['b,a']);
    expect(indexHealthOf(history.metadata, history.index('x'), reportsOf(history))).toMatchObject({
      status: 'yellow',
      delayed: 1,
    });
    history.now = START + 16_000_000;
    expect(layoutOf(settle(history), 'x')).toEqual(['b,c']);
  });

  it('gets its copies back if it returns in time', () => {
    const history = after(settled(node('a'), node('b'), node('c'), sharded('x', 1, 1)), leave('a'));
    expect(layoutOf(after(history, node('a')), 'x')).toEqual(['b,a']);
  });

  it('has a shard without replicas rebuilt elsewhere, if there is anywhere', () => {
    const history = after(settled(node('a'), node('b'), sharded('x', 2, 0)), leave('a'));
    expect(layoutOf(history, 'x')).toEqual(['b', 'b']);
    expect(layoutOf(after(history, leave('b')), 'x')).toEqual(['b', 'b']);
  });
});

describe('draining', () => {
  it('empties a node that the cluster excludes', () => {
    const history = settled(node('a'), node('b'), node('c'), sharded('x', 3, 1));
    after(history, clusterSettings({ 'cluster.routing.allocation.exclude._name': 'a' }));
    expect(layoutOf(history, 'x').map((nodes) => nodes.split(',').sort().join())).toEqual([
      'b,c',
      'b,c',
      'b,c',
    ]);
  });

  it('hands over the primaries of a node that shuts down, and leaves its replicas', () => {
    const history = settled(node('a'), node('b'), sharded('x', 1, 1), sharded('y', 1, 0));
    history.when(announce('a'));
    expect(isHandingOver(history.metadata, 'a')).toBe(true);
    settle(history);
    expect([layoutOf(history, 'x'), layoutOf(history, 'y')]).toEqual([['b,a'], ['b']]);
    expect(isHandingOver(history.metadata, 'a')).toBe(false);
  });
});

describe('disk watermarks', () => {
  it('keep replicas off a node, then move its shards, then refuse writes', () => {
    const history = settled(node('a'), node('b'), diskAt('a', 86), sharded('x', 2, 1));
    expect(layoutOf(history, 'x')).toEqual(['a,b', 'b']);
    expect(layoutOf(after(history, node('c'), diskAt('a', 91)), 'x').join()).not.toContain('a');
    const write = () => refusalOf(() => resolveForWrite(history.metadata, 'x', START));
    history.when(diskAt('b', 96));
    expect(write()).toMatch(/^rejected_execution_exception.*node \[b\]/);
    expect(history.when(diskAt('b', 94.9))).toBeUndefined();
    expect([history.when(diskAt('b', 50)).watermark, write()]).toEqual([null, 'not refused']);
  });
});

it('explains why each node refuses a copy', () => {
  const history = settled(
    node('a'),
    tiered('warm', 'data_warm'),
    sharded('x', 1, 0),
    set('x', { 'index.number_of_replicas': '1' }),
  );
  const [, replica] = copyStatesOf(history.metadata, history.index('x'), 0, reportsOf(history));
  expect(replica.unassigned.reason).toBe('REPLICA_ADDED');
  const refusals = explainAllocation(history.metadata, replica, START).candidates.map(
    ({ node: { name }, verdicts }) => [
      name,
      verdicts.filter(({ decision }) => decision === 'NO').map(({ decider }) => decider),
    ],
  );
  expect(Object.fromEntries(refusals)).toEqual({ a: ['same_shard'], warm: ['data_tier'] });
});

it.each([
  [1, {}, 'started', { status: 'yellow', active: 2, unassigned: 2 }],
  [1, { 'index.auto_expand_replicas': '0-all' }, 'started', { status: 'green', active: 2, unassigned: 0 }],
  [0, {}, 'initializing', { status: 'red', initializing: 2, unassigned: 0 }],
  [0, {}, 'failed', { status: 'red', active: 0, unassigned: 2 }],
])('health with %d replicas, %j and %s shards is %j', (replicas, settings, state, expected) => {
  const history = given(node('a'), sharded('x', 2, replicas, settings));
  expect(indexHealthOf(history.metadata, history.index('x'), reportsOf(history, state))).toMatchObject(
    expected,
  );
});

it('comes to rest after any history, with every copy placed and no node holding two', () => {
  const names = ['a', 'b', 'c', 'd'];
  const name = fc.constantFrom(...names);
  const exclude = (names) => clusterSettings({ 'cluster.routing.allocation.exclude._name': names });
  const happening = fc.oneof(
    name.map(node),
    name.map(leave),
    name.map(announce),
    name.map(exclude),
    name.map((only) => ({ type: 'start_replicas', node: only })),
    fc.nat(2).map((count) => set('x', { 'index.number_of_replicas': `${count}` })),
    { arbitrary: fc.constant(ASSIGN), weight: 4 },
  );
  const property = fc.property(fc.array(happening, { maxLength: 40, size: 'max' }), (happenings) => {
    const history = given(node('a'), node('b'), sharded('x', 4, 1));
    const shards = [0, 1, 2, 3].map((shard) => ({ uuid: history.index('x').uuid, shard }));
    for (const command of happenings) {
      history.when({ ...command, shards });
      history.now += 4_000_000;
      const nodes = layoutOf(history, 'x').map((copies) => copies.split(','));
      expect(nodes.filter((copies) => new Set(copies).size < copies.length)).toEqual([]);
    }
    after(settle(history), ...names.map(node), exclude('d'));
    expect(indexHealthOf(history.metadata, history.index('x'), reportsOf(history))).toMatchObject({
      status: 'green',
      relocating: 0,
    });
    const loads = names.map(
      (held) => layoutOf(history, 'x').filter((copies) => copies.includes(held)).length,
    );
    expect([loads.pop(), Math.max(...loads) - Math.min(...loads) <= 1]).toEqual([0, true]);
  });
  fc.assert(property, { seed: 9, numRuns: 150 });
});
