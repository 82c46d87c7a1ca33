import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { RepositoryPool } from '#repositories';
import { RepositoryWriter } from '#snapshots';
import { SnapshotReader } from './snapshot-reader';

const root = mkdtempSync(join(tmpdir(), 'annal-reader-'));
afterAll(() => rmSync(root, { recursive: true }));

it('reads a manifest once for shards that open together, and keeps no failure', async () => {
  const registration = { name: 'vault', type: 'fs', settings: { location: '.' } };
  const metadata = { current: { repositories: new Map([['vault', registration]]) } };
  const reader = new SnapshotReader(metadata, new RepositoryPool({ repoPaths: [root] }));
  const snapshot = { snapshot: 'monday', uuid: 'monday'.padEnd(22, '_') };
  const read = () => reader.index({ ...snapshot, repository: 'vault', index: 'ships' });
  await expect(read()).rejects.toThrow('[vault] is empty');

  const claim = { name: 'vault', writer: 'us', adopted: 0 };
  const writer = await RepositoryWriter.claim(await reader.repository('vault'), claim);
  const indices = [{ index: 'ships', shards: [] }];
  await writer.add({ ...snapshot, state: 'SUCCESS', started_at: 1, indices, data_streams: [] });
  const [first, second] = await Promise.all([read(), read()]);
  expect(first).toEqual(indices[0]);
  expect(second).toBe(first);
});
