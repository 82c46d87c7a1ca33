import { blobExists, blobMissing } from '../blob-store';
import { gather } from '../remote/parts';
import { Throttle } from '../throttle';
import { RepositoryAnalysis } from './analysis';
import { BlobTester } from './blob-tester';

class SoundStore {
  blobs = new Map();

  async read(name, { range }) {
    if (!this.blobs.has(name)) throw blobMissing(name);
    return this.blobs.get(name).subarray(range?.offset, range && range.offset + range.length);
  }

  async write(name, { chunks }, { createOnly }) {
    const bytes = await gather(chunks);
    if (createOnly && this.blobs.has(name)) throw blobExists(name);
    this.blobs.set(name, bytes);
  }

  async *list() {
    for (const [name, { length }] of this.blobs) yield { name, size: length };
  }

  async delete(names) {
    for (const name of names) this.blobs.delete(name);
  }
}

const OPTIONS = {
  path: 'tests/a',
  seed: 7,
  blobCount: 40,
  concurrency: 4,
  maxBlobBytes: 2_500_000,
  maxTotalBytes: 3_000_000,
  readNodeCount: 2,
  earlyReadNodeCount: 1,
  rareActionProbability: 0.3,
  rarelyAbortWrites: true,
  raceCount: 2,
};

function analyze(store) {
  const throttle = new Throttle(Infinity);
  const repository = { store, snapshotThrottle: throttle, restoreThrottle: throttle };
  return new RepositoryAnalysis(OPTIONS, ['n1', 'n2', 'n3'], (_node, task) =>
    BlobTester.perform(repository, task),
  ).run();
}

it('passes a sound store, within its bounds, and leaves nothing', async () => {
  const store = new SoundStore();
  const { trials } = await analyze(store);
  const sizes = trials.map(({ size }) => size);
  expect(sizes).toHaveLength(40);
  expect([Math.min(...sizes), Math.max(...sizes)]).toEqual([1, 2_500_000]);
  expect(sizes.reduce((sum, size) => sum + size)).toBeLessThanOrEqual(3_000_000);
  expect(trials.every(({ reads }) => reads.length === 2)).toBe(true);
  expect(trials.some(({ earlyReads }) => earlyReads.length === 1)).toBe(true);
  expect(store.blobs.size).toBe(0);
  expect((await analyze(store)).trials.map(({ size }) => size)).toEqual(sizes);
});

const { read, write } = SoundStore.prototype;

it.each([
  [
    'ignores ranges',
    /other bytes/,
    {
      read(name) {
        return read.call(this, name, {});
      },
    },
  ],
  [
    'ignores conditions',
    /3 of 3 create-only/,
    {
      write(name, content) {
        return write.call(this, name, content, {});
      },
    },
  ],
  [
    'keeps the first version',
    /other bytes|never written/,
    {
      async write(name, ...rest) {
        if (!this.blobs.has(name)) await write.call(this, name, ...rest);
      },
    },
  ],
  [
    'shows half a blob',
    /other bytes|never written/,
    {
      write(name, ...rest) {
        this.blobs.set(name, Buffer.alloc(0));
        return write.call(this, name, ...rest);
      },
    },
  ],
  ['lists late', /as absent/, { async *list() {} }],
  ['does not delete', /should be absent/, { async delete() {} }],
])('finds that a store %s', async (_flaw, reason, methods) => {
  await expect(analyze(Object.assign(new SoundStore(), methods))).rejects.toThrow(reason);
});
