import { clusterSettings, create, given, node } from '../testing/history';
import { indexHealthOf } from './health';

const sharded = (name, shards, settings = {}) =>
  create(name, { settings: { 'index.number_of_shards': String(shards), ...settings } });
const ASSIGN = { type: 'assign_shards' };
const leave = (name) => ({ type: 'remove_node', node: name });

describe('allocation', () => {
  it('gives each new shard to the least loaded node', () => {
    const history = given(node('a'), sharded('x', 2), node('b'), sharded('y', 4));
    expect(history.index('y').primaries).toEqual(['b', 'b', 'a', 'b']);
  });

  it('moves only the shards of a node that left', () => {
    const history = given(node('a'), node('b'), node('c'), sharded('x', 6), leave('a'), ASSIGN);
    expect(history.index('x').primaries).toEqual(['b', 'b', 'c', 'c', 'b', 'c']);
    expect(history.when(ASSIGN)).toBeUndefined();
  });

  it('leaves shards where they are if the only node comes back', () => {
    const history = given(node('a'), sharded('x', 1), leave('a'));
    expect(history.when(ASSIGN)).toBeUndefined();
    expect(history.when(node('a')).type).toBe('node_joined');
    expect([history.when(node('a')), history.when(ASSIGN)]).toEqual([undefined, undefined]);
  });

  it('waits while it is turned off', () => {
    const history = given(
      node('a'),
      clusterSettings({ 'cluster.routing.allocation.enable': 'none' }),
      sharded('x', 1),
      ASSIGN,
    );
    expect(history.index('x').primaries).toEqual([null]);
    history.when(clusterSettings({ 'cluster.routing.allocation.enable': null }));
    expect(history.when(ASSIGN).shards).toMatchObject([{ index: 'x', shard: 0, node: 'a' }]);
  });
});

describe('health', () => {
  it.each([
    [{}, 'started', { status: 'yellow', active: 2, unassigned: 2 }],
    [{ 'index.auto_expand_replicas': '0-all' }, 'started', { status: 'green', active: 2, unassigned: 0 }],
    [{ 'index.number_of_replicas': '0' }, 'initializing', { status: 'red', initializing: 2, unassigned: 0 }],
    [{ 'index.number_of_replicas': '0' }, 'failed', { status: 'red', active: 0, unassigned: 2 }],
  ])('with %j and %s shards is %j', (settings, state, expected) => {
    const history = given(node('a'), sharded('x', 2, settings));
    expect(indexHealthOf(history.metadata, history.index('x'), () => state)).toMatchObject(expected);
  });
});
