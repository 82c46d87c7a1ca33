import { mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { contentOf } from '../blob-store';
import { openRepository } from '../repository';
import { describeStoreContract } from '../testing/store-contract';

let scratch, allowed, outside;

beforeEach(() => {
  scratch = mkdtempSync(join(tmpdir(), 'annal-fs-'));
  [allowed, outside] = [join(scratch, 'allowed'), join(scratch, 'allowed-not')];
  for (const path of [allowed, outside]) mkdirSync(path);
});
afterEach(() => rmSync(scratch, { recursive: true }));

const open = (settings, type = 'fs', repoPaths = [allowed]) =>
  openRepository({ name: 'r', type, settings }, { repoPaths, nodeSettings: undefined });

describeStoreContract('fs', () => open({ location: 'here' }));
describeStoreContract('source', () => open({ location: 'here', delegate_type: 'fs' }, 'source'));
describeStoreContract(
  'read-only fs',
  async () => ({
    store: (await open({ location: 'here', readonly: 'true' })).store,
    writer: (await open({ location: join(allowed, 'here') })).store,
  }),
  { readOnly: true },
);

it('lies only under the allowed paths, also through links', async () => {
  symlinkSync(outside, join(allowed, 'door'));
  for (const location of [outside, '../allowed-not', 'door', 'door/new']) {
    await expect(open({ location })).rejects.toThrow('--path-repo');
  }
  await expect(open({ location: 'here' }, 'fs', [])).rejects.toThrow('--path-repo');
});

it('follows no link that is made after it was opened', async () => {
  const { store } = await open({ location: '.' });
  writeFileSync(join(outside, 'kept'), 'x');
  symlinkSync(outside, join(allowed, 'door'));
  await expect(store.read('door/kept')).rejects.toThrow('symbolic link');
  await expect(store.write('door/new', contentOf(Buffer.from('x')))).rejects.toThrow('symbolic link');
  await expect(store.delete(['door/kept'])).rejects.toThrow('symbolic link');
  expect(readdirSync(outside)).toEqual(['kept']);
});

it.each([
  [{}, 'fs', '[location]'],
  [{ location: 'a' }, 'tape', '[tape]'],
  [{ location: 'a', secret_key: 'hush' }, 'fs', '[secret_key]'],
  [{ location: 'a', compress: 'yes' }, 'fs', '[compress]'],
  [{ location: 'a', chunk_size: '10' }, 'fs', '[chunk_size]'],
  [{ location: 'a' }, 'source', '[delegate_type]'],
])('refuses %j for %s', (settings, type, named) => expect(open(settings, type)).rejects.toThrow(named));
