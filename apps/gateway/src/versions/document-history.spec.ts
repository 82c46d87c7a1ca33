import { EMPTY_METADATA } from '#metadata';
import { ShardClient } from '#shard-client';
import { dataNode, InProcessBus } from '#transport';
import { DocumentHistory } from './document-history';

it('lists a history from the copy that [preference] names, turn after turn', async () => {
  const index = {
    name: 'ships',
    uuid: 'u1',
    primaries: ['east'],
    replicas: [[{ node: 'west', started: true }]],
  };
  const bus = new InProcessBus();
  await bus.serve(dataNode('east'), async () => ({ total: 1, versions: [] }));
  await bus.serve(dataNode('west'), async () => ({ total: 2, versions: [] }));
  const metadata = { current: { ...EMPTY_METADATA, indices: new Map([[index.name, index]]) } };
  const reads = { locate: async (_name, id, { preference }) => ({ index, shard: 0, id, preference }) };
  const histories = new DocumentHistory(reads, new ShardClient(bus, metadata));
  const totals = [];
  for (const preference of ['_primary', '_primary', '_replica', '_replica'])
    totals.push((await histories.list('ships', 'a', { preference })).total);
  expect(totals).toEqual([1, 1, 2, 2]);
});
