import { randomBytes } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { STORED_PAGE_BYTES as PAGE } from '#segments';
import { SharedCache } from './shared-cache';

const directory = mkdtempSync(join(tmpdir(), 'annal-cache-'));
const path = join(directory, 'shared');
afterAll(() => rmSync(directory, { recursive: true }));

function blobOf(name, pages) {
  const bytes = randomBytes(Math.ceil(pages * PAGE));
  const blob = { name, size: bytes.length, bytes, fetched: 0, isAway: false, close() {} };
  const read = async (offset, length) => {
    await Promise.resolve();
    if (blob.isAway) throw new Error('away');
    blob.fetched += length;
    return bytes.subarray(offset, offset + length);
  };
  return Object.assign(blob, { read });
}

async function expectRead(cache, blob, offset = 0, length = blob.size - offset) {
  const bytes = await cache.read(blob.name, blob, offset, length, { cachedReads: 0, cachedBytes: 0 });
  expect(bytes.equals(blob.bytes.subarray(offset, offset + length))).toBe(true);
}

it('gives the right bytes at any size, whatever is read at once or forgotten, and stays in bounds', async () => {
  const blobs = [blobOf('a', 12.5), blobOf('b', 7)];
  const reads = fc.array(fc.tuple(fc.nat(1), fc.nat(), fc.nat(4 * PAGE), fc.nat(9)), { maxLength: 6 });
  // The largest has several pages to a region.
  const sizes = fc.constantFrom(0, PAGE, 3 * PAGE, 8 * PAGE, 2 ** 34);
  const property = fc.asyncProperty(sizes, fc.array(reads), async (size, rounds) => {
    const cache = new SharedCache(path, size);
    for (const round of rounds) {
      const running = round.map(([which, place, length, luck]) => {
        const blob = blobs[which];
        if (luck === 0) cache.forget(blob.name, blob.size);
        const offset = place % blob.size;
        return expectRead(cache, blob, offset, Math.min(length, blob.size - offset));
      });
      await Promise.all(running);
    }
    expect(statSync(path, { throwIfNoEntry: false })?.size ?? 0).toBeLessThanOrEqual(size);
    expect(cache.statistics().damagedPages).toBe(0);
    cache.clear();
  });
  await fc.assert(property, { seed: 7, numRuns: 60 });
});

it('fetches a page once for reads that miss it together, and keeps no failure', async () => {
  const cache = new SharedCache(path, 100 * PAGE);
  const blob = blobOf('a', 10);
  const together = () => [
    expectRead(cache, blob, PAGE, 3 * PAGE),
    expectRead(cache, blob),
    expectRead(cache, blob, 5, 9),
  ];
  blob.isAway = true;
  await Promise.all(together().map((read) => expect(read).rejects.toThrow('away')));
  blob.isAway = false;
  await Promise.all(together());
  await expectRead(cache, blob);
  expect(blob.fetched).toBe(blob.size);
  expect(cache.statistics()).toMatchObject({ bytesWritten: blob.size, bytesRead: blob.size });
  cache.clear();
});

it('fetches again only the pages that are damaged or cut off', async () => {
  const cache = new SharedCache(path, 100 * PAGE);
  const blob = blobOf('a', 10);
  await expectRead(cache, blob);
  const stored = readFileSync(path);
  stored[3 * PAGE] ^= 1;
  writeFileSync(path, stored);
  truncateSync(path, stored.length - 1);
  await expectRead(cache, blob);
  expect(blob.fetched).toBe(blob.size + 2 * PAGE);
  expect(cache.statistics().damagedPages).toBe(2);
  cache.clear();
});
