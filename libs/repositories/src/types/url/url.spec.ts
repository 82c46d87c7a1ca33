import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { contentOf } from '../../blob-store';
import { openRepository } from '../../repository';
import { startFakeWeb } from '../../testing/fake-web';
import { environmentOf } from '../../testing/services';
import { describeStoreContract } from '../../testing/store-contract';
import { ALLOWED_URLS, AllowedUrls } from './allowed-urls';

const scratch = mkdtempSync(join(tmpdir(), 'annal-url-'));
let web, plainWeb;

const open = (type, settings, allowed = `${web.url}/*,${plainWeb.url}/*`) =>
  openRepository({ name: 'r', type, settings }, environmentOf({ [ALLOWED_URLS]: allowed }, [scratch]));

beforeAll(async () => {
  [web, plainWeb] = [await startFakeWeb(scratch), await startFakeWeb(scratch, { knowsRanges: false })];
  const { store } = await open('fs', { location: 'shelf' });
  await store.write('blob', contentOf(Buffer.from('bytes')));
});
afterAll(async () => {
  await Promise.all([web.close(), plainWeb.close()]);
  rmSync(scratch, { recursive: true });
});

for (const [kind, rootOf] of [
  ['file', () => pathToFileURL(scratch).href],
  ['http', () => web.url],
  ['rangeless http', () => plainWeb.url],
]) {
  const openBoth = async () => {
    const location = randomUUID();
    const { store } = await open('url', { url: `${rootOf()}/${location}` });
    return { store, writer: (await open('fs', { location })).store };
  };
  describeStoreContract(`${kind} URL`, openBoth, { readOnly: true });
}

it.each([
  ['https://*.example.org/a/*', 'https://cdn.example.org/a/b/c', true],
  ['https://*.example.org/a/*', 'https://cdn.example.org:443/a/', true],
  ['https://*.example.org/a/*', 'http://cdn.example.org/a/', false],
  ['https://*.example.org/a/*', 'https://cdn.example.org:8443/a/', false],
  ['https://*.example.org/a/*', 'https://other.test/x.example.org/a/', false],
  ['https://*.example.org/a/*', 'https://me@cdn.example.org/a/', false],
  ['https://*.example.org/a/*', 'https://cdn.example.org/a/%2e%2e/b', false],
  ['https://*.example.org/a/*', 'https://cdn.example.org/a/..%2Fb', false],
  ['https://*.example.org/a/*', 'https://cdn.example.org/a/?signed', false],
  ['["http://a.test/", "https://b.test:*/*?*#*"]', 'https://b.test:1/c?signed', true],
  ['', 'https://b.test/', false],
])('the list %s judges %s', (list, url, isAllowed) => {
  expect(new AllowedUrls(environmentOf({ [ALLOWED_URLS]: list })).allows(new URL(url))).toBe(isAllowed);
});

it('refuses what is not allowed, and what could hold a credential', async () => {
  await expect(open('url', { url: `${web.url}/shelf` }, '')).rejects.toThrow(ALLOWED_URLS);
  await expect(open('url', { url: pathToFileURL(tmpdir()).href })).rejects.toThrow('--path-repo');
  await expect(open('url', { url: web.url.replace('http', 'ftp') })).rejects.toThrow('must begin with');
  await expect(open('url', { url: web.url, readonly: 'false' })).rejects.toThrow('[readonly]');
  await expect(open('url', { url: `${web.url}/?token=hush` })).rejects.toThrow(/^(?!.*hush).*no user/);
});

it('follows a redirect only to an allowed URL', async () => {
  const location = `${plainWeb.url}/shelf/blob?token=hush`;
  const readThrough = async (allowed) => {
    web.interfereOnce(
      () => true,
      () => ({ status: 302, headers: { location } }),
    );
    return String(await (await open('url', { url: `${web.url}/moved` }, allowed)).store.read('blob'));
  };
  plainWeb.requests = [];
  await expect(readThrough(`${web.url}/*`)).rejects.toThrow(/a redirect to \[[^?]*\] is not allowed/);
  expect(plainWeb.requests).toEqual([]);
  expect(await readThrough(`${web.url}/moved,${plainWeb.url}/shelf/*?*`)).toBe('bytes');
});

it('tries again after a passing failure, and does not go round a loop of redirects', async () => {
  const { store } = await open('url', { url: `${web.url}/shelf/` });
  web.interfereOnce(
    () => true,
    () => ({ status: 503 }),
  );
  expect(String(await store.read('blob'))).toBe('bytes');
  web.interfere = () => ({ status: 307, headers: { location: 'blob' } });
  await expect(store.read('blob')).rejects.toThrow('redirects more than');
});
