import { AnnalError } from '#errors';
import { BLOB_EXISTS, BLOB_MISSING, type BlobStore, contentOf, listBlobs } from '../blob-store';

export interface StoreUnderTest {
  store: BlobStore;
  /** For a read-only type: a store that writes to the same place. */
  writer?: BlobStore;
}

/** What every type must do. `open` gives an empty store each time, from `openRepository`. */
export function describeStoreContract(
  type: string,
  open: () => Promise<StoreUnderTest>,
  { readOnly = false, ignoresConditions = false } = {},
): void {
  describe(`the ${type} blob store`, () => {
    const subject = {} as Required<StoreUnderTest>;
    beforeEach(async () => {
      const { store, writer = store } = await open();
      Object.assign(subject, { store, writer });
    });
    afterEach(() => subject.store.close?.());

    describeReads(subject);
    if (readOnly) {
      it('refuses changes', async () => {
        await expect(subject.store.write('a', text('a'))).rejects.toThrow('read-only');
        await expect(subject.store.delete(['a'])).rejects.toThrow('read-only');
      });
    } else {
      describeWrites(subject, ignoresConditions);
      describeListing(subject);
    }
  });
}

const text = (value: string) => contentOf(Buffer.from(value));

async function namesIn(store: BlobStore, prefix: string): Promise<string[]> {
  return (await listBlobs(store, prefix)).map(({ name }) => name).sort();
}

function describeReads(subject: Required<StoreUnderTest>): void {
  it('reads a blob whole and by range', async () => {
    await subject.writer.write('a/b/digits.0', text('0123456789'));
    const read = async (range?: { offset: number; length: number }) =>
      (await subject.store.read('a/b/digits.0', { range })).toString();
    expect(await read()).toBe('0123456789');
    expect(await read({ offset: 0, length: 1 })).toBe('0');
    expect(await read({ offset: 3, length: 4 })).toBe('3456');
    expect(await read({ offset: 8, length: 5 })).toBe('89');
    expect(await read({ offset: 10, length: 5 })).toBe('');
  });

  it('says that a blob is missing', async () => {
    await expect(subject.store.read('no/such')).rejects.toMatchObject({ type: BLOB_MISSING });
    const range = { offset: 1, length: 1 };
    await expect(subject.store.read('none', { range })).rejects.toMatchObject({ type: BLOB_MISSING });
  });

  it.each(['../a', 'a/../../b', '/a', 'a//b', 'a\\b', 'a%2fb', 'a?b', ''])('refuses the name [%s]', (name) =>
    expect(subject.store.read(name)).rejects.toThrow('cannot be the name of a blob'),
  );
}

function describeWrites(subject: Required<StoreUnderTest>, ignoresConditions: boolean): void {
  it('writes a stream of chunks, and an empty blob, and replaces a blob', async () => {
    const chunks = [1, 2, 3].map((fill) => Buffer.alloc(100_000, fill));
    await subject.store.write('blob', { size: 300_000, chunks });
    expect((await subject.store.read('blob')).equals(Buffer.concat(chunks))).toBe(true);
    await subject.store.write('blob', text(''));
    expect(await subject.store.read('blob')).toHaveLength(0);
  });

  it('leaves nothing of a write whose content fails', async () => {
    function* chunks() {
      yield Buffer.alloc(1000);
      throw new AnnalError('corrupt_index_exception', 'damaged');
    }
    const write = subject.store.write('a/broken', { size: 2000, chunks: chunks() });
    await expect(write).rejects.toMatchObject({ type: 'corrupt_index_exception' });
    expect(await namesIn(subject.store, '')).toEqual([]);
  });

  (ignoresConditions ? it.skip : it)('lets one create-only write of a name win', async () => {
    const writes = ['x', 'y', 'z'].map((value) =>
      subject.store.write('once', text(value), { createOnly: true }).then(
        () => value,
        (error: AnnalError) => error.type,
      ),
    );
    const winners = (await Promise.all(writes)).filter((outcome) => outcome !== BLOB_EXISTS);
    expect(winners).toEqual([(await subject.store.read('once')).toString()]);
  });
}

function describeListing(subject: Required<StoreUnderTest>): void {
  it('lists by prefix at any depth, and deletes', async () => {
    const { store } = subject;
    expect(await namesIn(store, 'a/')).toEqual([]);
    for (const name of ['a/1', 'a/b/2', 'ab', 'c']) await store.write(name, text(name));
    expect(await namesIn(store, '')).toEqual(['a/1', 'a/b/2', 'ab', 'c']);
    expect(await namesIn(store, 'a')).toEqual(['a/1', 'a/b/2', 'ab']);
    expect(await listBlobs(store, 'a/b/')).toEqual([{ name: 'a/b/2', size: 5 }]);
    await store.delete(['a/b/2', 'c', 'never/there']);
    expect(await namesIn(store, '')).toEqual(['a/1', 'ab']);
  });
}
