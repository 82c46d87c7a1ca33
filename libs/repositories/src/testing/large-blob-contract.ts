import { randomBytes } from 'node:crypto';
import { AnnalError } from '#errors';
import { BLOB_EXISTS, contentOf, listBlobs } from '../blob-store';

/** A little over one part of the smallest size. */
const BYTES = randomBytes(5 * 1024 ** 2 + 70_000);

/** What the contract asks of small blobs, for those that go up in parts. */
export function describeLargeBlobs(open, { ignoresConditions = false } = {}) {
  describe('a blob of several parts', () => {
    let store;
    beforeEach(async () => ({ store } = await open()));
    afterEach(() => store.close());

    it('is written whole, and read across the seam', async () => {
      const chunks = [BYTES.subarray(0, 1000), BYTES.subarray(1000)];
      await store.write('large', { size: BYTES.length, chunks }, { createOnly: true });
      expect((await store.read('large')).equals(BYTES)).toBe(true);
      const range = { offset: 5 * 1024 ** 2 - 10, length: 20 };
      expect(await store.read('large', { range })).toEqual(BYTES.subarray(range.offset, range.offset + 20));
    });

    (ignoresConditions ? it.skip : it)('does not replace another in a create-only write', async () => {
      await store.write('large', contentOf(Buffer.from('first')));
      const write = store.write('large', contentOf(BYTES), { createOnly: true });
      await expect(write).rejects.toMatchObject({ type: BLOB_EXISTS });
      expect(String(await store.read('large'))).toBe('first');
    });

    it('does not appear if its content fails after the last byte', async () => {
      function* chunks() {
        yield BYTES;
        throw new AnnalError('corrupt_index_exception', 'the checksum differs');
      }
      const write = store.write('large', { size: BYTES.length, chunks: chunks() });
      await expect(write).rejects.toMatchObject({ type: 'corrupt_index_exception' });
      expect(await listBlobs(store, '')).toEqual([]);
    });
  });
}
