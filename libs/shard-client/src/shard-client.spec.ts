import { AnnalError } from '#errors';
import { EMPTY_METADATA } from '#metadata';
import { dataNode, InProcessBus } from '#transport';
import { ShardClient } from '.';

const command = { id: { producer: 'gateway', sequence: 7 }, writes: [] };
const indexOn = (node) => ({
  name: 'ships',
  uuid: 'u1',
  primaries: [node],
  aliases: new Map(),
  definition: { settings: {} },
});
const metadataOf = (version, ...indices) => ({
  ...EMPTY_METADATA,
  version,
  indices: new Map(indices.map((index) => [index.name, index])),
});

/** A client whose metadata has the shard on `old`, and is `later` once it is refreshed. */
function clientFor(bus, later) {
  return new ShardClient(bus, { current: metadataOf(1, indexOn('old')), fresh: async () => later });
}

describe('ShardClient', () => {
  it('follows a shard to its new node, and sends the same command marked as a retry', async () => {
    const bus = new InProcessBus();
    await bus.serve(dataNode('new'), async (_pattern, request) => request);
    expect(await clientFor(bus, metadataOf(2, indexOn('new'))).write(indexOn('old'), 0, command)).toEqual({
      command: { ...command, retry: true },
      address: { uuid: 'u1', shard: 0, metadataVersion: 2 },
    });
  });

  it('gives up on a shard that stays away, or whose index is deleted', async () => {
    const write = (later) =>
      clientFor(new InProcessBus(), later).write(indexOn('old'), 0, command, { patienceMs: 30 });
    await expect(write(metadataOf(2, indexOn(null)))).rejects.toMatchObject({
      type: 'unavailable_shards_exception',
    });
    await expect(write(metadataOf(2))).rejects.toMatchObject({ type: 'index_not_found_exception' });
  });

  it('passes on a refusal without trying again', async () => {
    const bus = new InProcessBus();
    const refusal = new AnnalError('rejected_execution_exception', 'the queue is full');
    await bus.serve(dataNode('old'), () => Promise.reject(refusal));
    await expect(clientFor(bus, metadataOf(2)).write(indexOn('old'), 0, command)).rejects.toBe(refusal);
  });
});
