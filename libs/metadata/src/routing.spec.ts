import { shardOf, shardsForRouting } from './routing';
import { create, given } from './testing/history';

const IDS = ['a', 'ab', 'parcel-17', 'Zürich', '😀x', '0123456789abcdef'];

function indexOf(layout, mappings = {}) {
  const settings = Object.fromEntries(
    Object.entries(layout).map(([name, value]) => [`index.${name}`, String(value)]),
  );
  return given(create('a', { settings, mappings })).index('a');
}

// The expected shards are those that OpenSearch 3.9 chose for the same ids.
describe('routing', () => {
  it('hashes the id over the default routing shards', () => {
    const index = indexOf({ number_of_shards: 5 });
    expect(IDS.map((id) => shardOf(index, id))).toEqual([1, 3, 3, 2, 4, 4]);
  });

  it('hashes a routing value in place of the id', () => {
    const index = indexOf({ number_of_shards: 3, number_of_routing_shards: 3 });
    expect(IDS.map((routing) => shardOf(index, 'any', routing))).toEqual([2, 0, 2, 0, 1, 2]);
    expect(shardsForRouting(index, ['a', 'ab'])).toEqual([0, 2]);
  });

  it('spreads a routing value over a partition by id', () => {
    const layout = { number_of_shards: 4, number_of_routing_shards: 4, routing_partition_size: 3 };
    const index = indexOf(layout, { _routing: { required: true } });
    expect(IDS.map((id) => shardOf(index, id, 'north'))).toEqual([0, 2, 0, 2, 3, 0]);
    expect(shardsForRouting(index, ['north'])).toEqual([0, 2, 3]);
  });
});
