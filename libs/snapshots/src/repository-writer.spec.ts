import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { contentOf, listBlobs, openRepository } from '#repositories';
import { findSnapshot, readCatalog } from './format/catalog';
import { newDataBlob, openStoredFile } from './format/stored-file';
import { uploadFile } from './format/upload';
import { verifyIntegrity } from './integrity';
import { RepositoryWriter } from './repository-writer';

const uuidOf = (name) => name.padEnd(22, '_');
const BYTES = Buffer.from('0123456789abcdefghijklmnopqrstuvwxyz');
let root, repository;

async function open(settings = {}) {
  const registration = { name: 'r', type: 'fs', settings: { location: '.', ...settings } };
  return openRepository(registration, { repoPaths: [root], nodeSettings: undefined });
}

beforeEach(async () => {
  root = mkdtempSync(join(tmpdir(), 'annal-repository-'));
  repository = await open();
});
afterEach(() => rmSync(root, { recursive: true }));

const claim = (from = repository, writer = 'us', adopted = 0) =>
  RepositoryWriter.claim(from, { name: 'r', writer, adopted });
const names = async () => (await readCatalog(repository)).snapshots.map(({ snapshot }) => snapshot);
const blobs = async (prefix) => (await listBlobs(repository.store, prefix)).map(({ name }) => name);

function upload(to = repository) {
  const file = {
    name: 'a.segment',
    size: BYTES.length,
    read: () => [BYTES.subarray(0, 7), BYTES.subarray(7)],
  };
  return uploadFile(to, file, newDataBlob(uuidOf('index'), 0, file.name), {});
}

async function add(writer, snapshot, shared = []) {
  const files = [...shared, await upload(writer.repository)];
  const indices = [{ index: 'i', shards: [{ files }] }];
  await writer.add({
    snapshot,
    uuid: uuidOf(snapshot),
    state: 'SUCCESS',
    started_at: 1,
    indices,
    data_streams: [],
  });
  return files;
}

async function remove(writer, snapshot) {
  await writer.remove([uuidOf(snapshot)]);
  return writer.sweep();
}

function rewrite(blob, change) {
  const bytes = readFileSync(join(root, blob));
  change(bytes);
  writeFileSync(join(root, blob), bytes);
}

/** The repository as a process sees it that dies before its nth change. */
function dyingAt(step) {
  const store = Object.create(repository.store);
  const survive = () => {
    if (step-- <= 0) throw new Error('killed');
  };
  store.write = async (...all) => (survive(), repository.store.write(...all));
  store.delete = async (all) => {
    for (const name of all) await (survive(), repository.store.delete([name]));
  };
  return { ...repository, store };
}

it('reads every range of a file across its parts', async () => {
  const file = await upload(await open({ chunk_size: '10b' }));
  expect(await blobs('indices/')).toHaveLength(4);
  const source = openStoredFile(repository, file);
  for (const [from, to] of [
    [0, 36],
    [9, 11],
    [10, 20],
    [5, 31],
    [35, 36],
  ]) {
    expect(await source.read(from, to - from)).toEqual(BYTES.subarray(from, to));
  }
});

it('harms no other snapshot, wherever a snapshot or a deletion is cut short', async () => {
  const shared = await add(await claim(), 'kept');
  for (let step = 0, isDone = false; !isDone; step++) {
    const outcomes = [await add(await claim(dyingAt(step)), 'other', shared).catch((error) => error)];
    expect((await verifyIntegrity(repository, { contents: true })).anomalies).toEqual([]);
    if (!(await names()).includes('other')) await add(await claim(), 'other', shared);
    outcomes.push(await remove(await claim(dyingAt(step)), 'other').catch((error) => error));
    isDone = outcomes.every((outcome) => outcome?.message !== 'killed');
    expect(await names()).toContain('kept');
    expect((await verifyIntegrity(repository, { contents: true })).anomalies).toEqual([]);
    await remove(await claim(), 'other');
    expect(await blobs('indices/')).toEqual([shared[0].blob]);
    expect(await blobs('catalog/')).toHaveLength(2);
  }
});

it('stops a writer in the middle of its work once another has taken over', async () => {
  const first = await claim();
  await add(first, 'one');
  const second = await claim(repository, 'them', (await readCatalog(repository)).generation);
  await expect(add(first, 'two')).rejects.toThrow('another writer');
  await add(second, 'three');
  await expect(first.sweep()).rejects.toThrow('another writer');
  await expect(claim()).rejects.toThrow('another writer');
  expect(await names()).toEqual(['one', 'three']);
});

it('frees no file while a manifest cannot be read, and none that is not its own', async () => {
  const writer = await claim();
  for (const name of ['unread', 'gone']) await add(writer, name);
  const foreign = ['indices/notes.txt', 'snapshots/notes.txt'];
  for (const name of foreign) await repository.store.write(name, contentOf(BYTES));
  rewrite(`snapshots/${uuidOf('unread')}`, (bytes) => (bytes[20] ^= 1));
  expect((await remove(writer, 'gone')).unreadable).toEqual(['unread']);
  expect(await blobs('indices/')).toHaveLength(3);
  await remove(writer, 'unread');
  expect([...(await blobs('indices/')), ...(await blobs('snapshots/'))]).toEqual(foreign);
});

it('pieces a damaged catalog together from the manifests', async () => {
  await add(await claim(), 'one');
  const blob = `catalog/${(await readCatalog(repository)).generation}`;
  rewrite(blob, (bytes) => (bytes[20] ^= 1));
  expect(await names()).toEqual(['one']);
  expect((await verifyIntegrity(repository, { contents: false })).anomalies).toMatchObject([
    { blob_name: blob },
  ]);
  await (await claim()).sweep();
  expect((await verifyIntegrity(repository, { contents: true })).anomalies).toEqual([]);
  expect(await names()).toEqual(['one']);
});

it('refuses a snapshot in a newer format by name', async () => {
  await add(await claim(), 'future');
  rewrite(`snapshots/${uuidOf('future')}`, (bytes) => {
    bytes.writeUInt32LE(2, 4);
    bytes.writeUInt32LE(crc32(bytes.subarray(0, -4)), bytes.length - 4);
  });
  await expect(findSnapshot(repository, 'future')).rejects.toThrow(/r:future.*format 2.*newer version/);
});
