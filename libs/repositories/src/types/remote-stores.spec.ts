import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { contentOf, listBlobs } from '../blob-store';
import { checkClientSetting } from '../remote/client-settings';
import { FakeServer, json } from '../testing/fake-server';
import { describeLargeBlobs } from '../testing/large-blob-contract';
import { FAKES, openIn, SECRETS } from '../testing/services';
import { describeStoreContract } from '../testing/store-contract';

const UNAVAILABLE = 'repository_unavailable_exception';
const scratch = mkdtempSync(join(tmpdir(), 'annal-stores-'));
const services = {};
const text = (value) => contentOf(Buffer.from(value));
const failureOf = (attempt) =>
  attempt.then(
    () => 'no failure',
    (error) => `${error.type}: ${error.message}`,
  );

beforeAll(async () => {
  for (const [type, start] of Object.entries(FAKES)) services[type] = await start(scratch);
});
afterEach(() => {
  for (const { server } of Object.values(services)) server.interfere = (_request, next) => next();
});
afterAll(async () => {
  for (const { server } of Object.values(services)) await server.close();
  rmSync(scratch, { recursive: true });
});

describe.each(Object.keys(FAKES))('%s on a fake', (type) => {
  const open = (changes) => openIn(services[type], changes);
  const timeout = type === 'azure' ? 'timeout' : 'read_timeout';
  const hasBytes = ({ query }) => type !== 'hdfs' || query.namenoderpcaddress;
  describeStoreContract(type, open);
  describeLargeBlobs(open);

  it('knows its own create-only write when the answer was lost', async () => {
    const { store } = await open();
    const commits = ({ query }) => type !== 'hdfs' || query.op === 'RENAME';
    services[type].server.interfereOnce(commits, (_request, next) => (next(), 'drop'));
    await store.write('once', text('mine'), { createOnly: true });
    expect(String(await store.read('once'))).toBe('mine');
  });

  it('reads again when an answer breaks off', async () => {
    const { store } = await open();
    await store.write('blob', text('whole'));
    services[type].server.interfereOnce(hasBytes, (_request, next) => ({ ...next(), cut: true }));
    expect(String(await store.read('blob'))).toBe('whole');
  });

  it.each([0, 1])('does so no more often than a max_retries of %d', async (retries) => {
    const { store } = await open({ client: { max_retries: String(retries) } });
    await store.write('blob', text('whole'));
    let reads = 0;
    services[type].server.interfere = (request, next) => {
      if (!hasBytes(request)) return next();
      reads++;
      return { ...next(), cut: true };
    };
    expect(await failureOf(store.read('blob'))).toMatch(UNAVAILABLE);
    expect(reads).toBe(retries + 1);
  });

  it('gives up on a server that is silent', async () => {
    const { store } = await open({ client: { max_retries: '0', [timeout]: '40ms' } });
    services[type].server.interfere = () => 'hang';
    for (const attempt of [
      () => store.read('a'),
      () => store.write('a', text('a')),
      () => listBlobs(store, ''),
    ]) {
      expect(await failureOf(attempt())).toMatch(UNAVAILABLE);
    }
  });

  it('ends a read that is aborted', async () => {
    const { store } = await open();
    const abort = new AbortController();
    services[type].server.interfere = () => (abort.abort(new Error('enough')), 'hang');
    await expect(store.read('a', { signal: abort.signal })).rejects.toThrow('enough');
  });

  it('repeats nothing of a refusal that quotes the credentials', async () => {
    const { store } = await open();
    services[type].server.interfere = ({ url, headers }) => {
      const message = `refused ${url.href} ${headers.authorization} ${Object.values(SECRETS)}`;
      return json({ message, error: { code: 403, message }, RemoteException: { message } }, 403);
    };
    for (const attempt of [
      () => store.read('a'),
      () => store.write('a', text('a')),
      () => store.delete(['a']),
    ]) {
      const failure = await failureOf(attempt());
      expect(failure).toMatch(/repository_unavailable_exception.*status 403.*check the credentials/);
      expect(failure).not.toMatch(/refused|test-|TESTACCESSKEY/);
    }
  });

  it.each(['access_key', 'secret_key', 'key', 'sas_token', 'credentials_file', 'delegation_token'])(
    'refuses [%s] in the settings of a repository',
    async (name) => {
      const failure = await failureOf(open({ settings: { [name]: 'hush' } }));
      expect(failure).toContain(`[${name}]`);
      expect(failure).not.toContain('hush');
    },
  );
});

it.each([
  ['s3', { bucket: 'other' }],
  ['azure', { container: 'other' }],
  ['gcs', { bucket: 'other' }],
])('%s does not take a missing bucket for a missing blob', async (type, settings) => {
  const { store } = await openIn(services[type], { settings });
  expect(await failureOf(store.read('a'))).toMatch(/repository_unavailable_exception.*\[other\].*404/);
});

it.each([
  ['s3', { client: 'nobody' }, {}, 'no client [nobody]'],
  ['s3', { bucket: 'a/b' }, {}, '[bucket]'],
  ['s3', { base_path: 'a/../..' }, {}, 'must have no . or ..'],
  ['s3', { buffer_size: '1mb' }, {}, '[buffer_size]'],
  ['s3', { storage_class: 'glacier' }, {}, '[storage_class]'],
  ['s3', { server_side_encryption_kms_key_id: 'k' }, {}, 'aws:kms'],
  ['s3', { endpoint: 'http://me:hush@127.0.0.1:1' }, {}, 'repository setting [endpoint] must have no user'],
  ['s3', { endpoint: 'http://127.0.0.1:1' }, { session_token: 'hush' }, 'has a session token'],
  ['s3', {}, { secret_key: '' }, 'node setting [s3.client.default.secret_key] must be set'],
  ['s3', {}, { read_timeout: 'hush' }, '[s3.client.default.read_timeout] must be a time'],
  ['azure', { location_mode: 'secondary_only' }, {}, '[location_mode]'],
  ['azure', {}, { sas_token: 'hush' }, 'together with a key'],
  ['gcs', {}, { credentials_file: '{"private_key": "hush"}' }, 'a file that Annal can read'],
  ['hdfs', { uri: 'hdfs://127.0.0.1:1' }, {}, 'hdfs:// is not supported'],
  ['hdfs', { uri: 'webhdfs://127.0.0.1:1' }, {}, 'sent only to'],
  ['hdfs', { 'security.principal': 'hush' }, {}, '[security.principal]'],
])('%s refuses %j with the client %j', async (type, settings, client, reason) => {
  const failure = await failureOf(openIn(services[type], { settings, client }));
  expect(failure).toContain(reason);
  expect(failure).not.toContain('hush');
});

it('refuses by name a node setting of a client that nothing reads', () => {
  expect(() => checkClientSetting('s3.client.default.proxy.host')).toThrow('[s3.client.default.proxy.host]');
  expect(() => checkClientSetting('s3.client.other.region')).not.toThrow();
});

it('s3 sends the options of an object, and aborts an upload that fails', async () => {
  const { server } = services.s3;
  const settings = { storage_class: 'standard_ia', canned_acl: 'private', server_side_encryption: 'true' };
  const { store } = await openIn(services.s3, { settings: { ...settings, base_path: 'options' } });
  await store.write('a', text('a'));
  expect(server.objects.get('options/a').headers).toMatchObject({
    'x-amz-storage-class': 'STANDARD_IA',
    'x-amz-acl': 'private',
    'x-amz-server-side-encryption': 'AES256',
  });
  server.interfereOnce(
    ({ query }) => query.partNumber === '2',
    () => ({ status: 403 }),
  );
  expect(await failureOf(store.write('b', contentOf(Buffer.alloc(6 * 1024 ** 2))))).toMatch(UNAVAILABLE);
  expect(server.uploads.size).toBe(0);
});

it('azure takes a shared access signature, and an endpoint inside the suffix', async () => {
  const { server, client: usual } = services.azure;
  const endpoint_suffix = `ignored;DefaultEndpointsProtocol=http;BlobEndpoint=${usual.endpoint}`;
  const client = { key: '', sas_token: '?sv=1&sig=hush', endpoint: '', endpoint_suffix };
  const { store } = await openIn(services.azure, { client });
  await store.write('a', text('a'));
  expect(server.requests.at(-1).query.sig).toBe('hush');
});

it('gcs quotes nothing of a key file that it cannot use', async () => {
  const credentials_file = join(scratch, 'broken.json');
  writeFileSync(credentials_file, '{"private_key": hush}');
  const failure = await failureOf(openIn(services.gcs, { client: { credentials_file } }));
  expect(failure).toMatch(/service account's key$/);
});

it('hdfs leaves no empty directory, and takes no plain web server for an empty name node', async () => {
  const client = { delegation_token: '', user: 'annal' };
  const { store } = await openIn(services.hdfs, {
    client,
    settings: { path: 'tidy', replication_factor: '2' },
  });
  await store.write('a/b/c', text('c'));
  expect(services.hdfs.server.requests.at(-2).query).toMatchObject({
    'user.name': 'annal',
    replication: '2',
  });
  await store.delete(['a/b/c']);
  expect([...services.hdfs.server.files.keys()].filter((path) => path.startsWith('/tidy/'))).toEqual([]);

  const web = await FakeServer.start(() => ({ status: 404 }));
  const other = await openIn(services.hdfs, { client, settings: { uri: web.url } });
  expect(await failureOf(listBlobs(other.store, '')).finally(() => web.close())).toMatch(UNAVAILABLE);
});
