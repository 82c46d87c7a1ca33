import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { EMULATORS, EMULATORS_DIRECTORY } from '../../libs/repositories/src/testing/emulators';
import { startFakeWeb } from '../../libs/repositories/src/testing/fake-web';
import { FAKES, SECRETS } from '../../libs/repositories/src/testing/services';
import { removeDirectory, scratchDirectory, startAnnal } from '../harness';

const SERVICES = { ...FAKES, ...(EMULATORS_DIRECTORY && EMULATORS) };
const SMALL_ANALYSIS =
  'blob_count=6&max_blob_size=64kb&register_operation_count=1&rare_action_probability=0.5&seed=3';
const scratch = scratchDirectory();
const services = {};
let annal, web;

const history = async (index) => (await annal.get(`/${index}/_doc/1/_history`)).body.versions;
const register = (name, type, settings) => annal.put(`/_snapshot/${name}`, { type, settings });

async function restoredFrom(repository) {
  const renaming = { rename_pattern: 'tides', rename_replacement: repository };
  const { body } = await annal.post(`/_snapshot/${repository}/one/_restore?wait_for_completion`, renaming);
  expect(body).toMatchObject({ snapshot: { shards: { successful: 1 } } });
  return history(repository);
}

beforeAll(async () => {
  web = await startFakeWeb(scratch);
  const lines = [`repositories.url.allowed_urls=${web.url}/*`];
  for (const [name, start] of Object.entries(SERVICES)) {
    const { type, client } = (services[name] = await start(mkdtempSync(join(scratch, name))));
    lines.push(...Object.entries(client).map(([key, value]) => `${type}.client.${name}.${key}=${value}`));
  }
  writeFileSync(join(scratch, 'settings'), lines.join('\n'));
  annal = await startAnnal({ args: ['--path-repo', scratch, '--settings-file', join(scratch, 'settings')] });
  for (const height of [1, 2, 3]) await annal.put('/tides/_doc/1', { height });
  await register('disk', 'fs', { location: 'disk' });
  await annal.put('/_snapshot/disk/one?wait_for_completion');
});
afterAll(async () => {
  await annal?.close();
  for (const server of [web, ...Object.values(services).map((service) => service.server)])
    await server.close();
  removeDirectory(scratch);
});

it.each(Object.keys(SERVICES))('takes, restores and deletes a snapshot in %s', async (name) => {
  const { type, settingsFor } = services[name];
  expect((await register(name, type, { ...settingsFor('a folder/ü'), client: name })).body).toEqual({
    acknowledged: true,
  });
  const taken = await annal.put(`/_snapshot/${name}/one?wait_for_completion`, { indices: 'tides' });
  expect(taken.body).toMatchObject({ snapshot: { state: 'SUCCESS' } });
  expect(await restoredFrom(name)).toEqual(await history('tides'));
  expect((await annal.delete(`/_snapshot/${name}/one`)).status).toBe(200);
  expect((await annal.get(`/_snapshot/${name}/_all`)).body.snapshots).toEqual([]);

  const { body } = await annal.post(`/_snapshot/${name}/_analyze?${SMALL_ANALYSIS}&detailed`);
  // This emulator has no conditional writes, which is what an analysis is there to find.
  if (name === 'gcp-storage-emulator') expect(body.error.reason).toContain('3 of 3 create-only writes');
  else expect(body).toMatchObject({ issues_detected: [], details: { length: 6 } });
});

it.each([
  ['web', () => web.url],
  ['file', () => pathToFileURL(scratch).href],
])('restores from a %s URL, and writes nothing there', async (name, rootOf) => {
  await register(name, 'url', { url: `${rootOf()}/disk` });
  expect(await restoredFrom(name)).toEqual(await history('tides'));
  expect((await annal.put(`/_snapshot/${name}/two`)).body.error.reason).toContain('read-only');
  expect((await annal.post(`/_snapshot/${name}/_analyze`)).status).toBe(400);
});

it('ends an analysis at its time-out, and refuses unfit options', async () => {
  const { server } = services.s3;
  server.interfereOnce(
    ({ url }) => url.pathname.endsWith('blob-5'),
    () => 'hang',
  );
  const { body } = await annal.post(`/_snapshot/s3/_analyze?${SMALL_ANALYSIS}&timeout=300ms`);
  expect(body.error).toMatchObject({
    type: 'repository_verification_exception',
    reason: expect.stringContaining('timed out'),
  });
  for (const option of ['blob_count=0', 'max_blob_size=2gb', 'rare_action_probability=2', 'depth=1']) {
    expect((await annal.post(`/_snapshot/disk/_analyze?${option}`)).body.error.reason).toContain(
      option.split('=')[0],
    );
  }
});

it('shows no credential in an answer, an event or its own log', async () => {
  const { server, settingsFor } = services.s3;
  server.interfere = ({ headers }) => ({
    status: 403,
    body: `<Error><Message>${headers.authorization}</Message></Error>`,
  });
  const refusals = [
    await register('keyed', 's3', { ...settingsFor('keyed'), client: 's3', secret_key: SECRETS.secretKey }),
    await annal.post('/_snapshot/s3/_verify'),
    await annal.put('/_snapshot/s3/two'),
  ];
  expect(refusals.map(({ status }) => status)).toEqual([400, 500, 503]);
  const paths = [
    '/_snapshot',
    '/_events?size=1000',
    '/_nodes',
    '/_cluster/state',
    '/_cluster/settings?include_defaults',
  ];
  const answers = [...refusals, ...(await Promise.all(paths.map((path) => annal.get(path))))];
  const shown = annal.output + answers.map(({ text }) => text).join();
  for (const secret of Object.values(SECRETS)) expect(shown).not.toContain(secret);
});
