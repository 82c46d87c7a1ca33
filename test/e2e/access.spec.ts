import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pino } from 'pino';
import { NatsLink } from '#log';
import { refuseExposure } from '../../apps/cli/src/services/listening';
import {
  Annal,
  Cluster,
  createKey,
  eventually,
  filesUnder,
  makeCertificate,
  producerUrlOf,
  removeDirectory,
  runAnnal,
  scratchDirectory,
  startAnnal,
  startEmbeddedNats,
} from '../harness';

const base64 = (text) => Buffer.from(text).toString('base64');

describe('with no keys', () => {
  let annal: Annal;
  const statusWith = async (headers) => (await annal.get('/', undefined, headers)).status;
  const keys = (...args) => runAnnal(['keys', ...args, '--data', annal.directory]);

  beforeAll(async () => {
    annal = await startAnnal({ args: ['--set', 'http.allowed_hosts=search.example'] });
  });
  afterAll(() => annal.close());

  it('answers this machine, and the names that it was given', async () => {
    for (const host of ['localhost:9', 'LOCALHOST', '127.0.0.1', '[::1]:9', 'search.example']) {
      expect(await statusWith({ host })).toBe(200);
    }
    expect(await statusWith({ origin: annal.url })).toBe(200);
    expect(await statusWith({ origin: 'https://search.example' })).toBe(200);
  });

  it.each([
    { host: 'other.example' },
    { host: 'localhost.other.example' },
    { host: 'other.example', origin: 'http://other.example' },
    { origin: 'http://other.example' },
    { origin: 'http://127.0.0.1:1' },
    { origin: 'null' },
    { 'sec-fetch-site': 'cross-site', 'sec-fetch-dest': 'image' },
  ])('refuses %j', async (headers) => {
    const { status, body } = await annal.put('/driven', undefined, headers);
    expect([status, body.error.type]).toEqual([403, 'security_exception']);
    expect((await annal.head('/driven')).status).toBe(404);
  });

  it('will not listen beyond loopback', async () => {
    const flags = { host: 'annal.invalid', port: 0, data: annal.directory };
    await expect(refuseExposure(flags)).rejects.toThrow('annal keys create');
    await expect(refuseExposure({ ...flags, insecure: true })).resolves.toBeUndefined();
  });

  it('closes at the first key, and stays closed once that is revoked', async () => {
    const secret = await createKey(['--data', annal.directory], 'first', { read: 'a*,b' });
    const refused = await annal.get('/');
    expect([refused.status, refused.headers['www-authenticate']]).toEqual([
      401,
      expect.stringMatching(/^Basic/),
    ]);
    const login = base64(`first:${secret}`);
    for (const authorization of [
      `ApiKey ${secret}`,
      `bearer ${secret}`,
      `Basic ${login}`,
      `ApiKey ${login}`,
    ]) {
      expect(await statusWith({ authorization, host: 'any.example' })).toBe(200);
    }
    for (const authorization of [`ApiKey ${secret}x`, `Basic ${base64('first:')}`, 'Bearer', secret]) {
      expect(await statusWith({ authorization })).toBe(401);
    }
    expect(await statusWith({ authorization: `Basic ${login}`, origin: 'http://other.example' })).toBe(403);

    const [listed, twice, forged] = await Promise.all([
      keys('list'),
      keys('create', 'first', '--all', '*'),
      keys('create', 'nats:x', '--all', '*'),
    ]);
    expect(listed.stdout).toMatch(/^first\t\S+Z\tread=a\*,b\n$/);
    expect([twice.code, forged.code]).toEqual([1, 1]);
    expect(filesUnder(annal.directory).filter((path) => readFileSync(path).includes(secret))).toEqual([]);

    expect((await keys('revoke', 'first')).stderr).toContain('every request is refused');
    expect([await statusWith({}), await statusWith({ authorization: `ApiKey ${secret}` })]).toEqual([
      401, 401,
    ]);
    await expect(
      refuseExposure({ host: 'annal.invalid', port: 0, data: annal.directory }),
    ).resolves.toBeUndefined();
  });
});

describe('with TLS, and a key made before the first start', () => {
  const directory = scratchDirectory();
  const { cert, key } = makeCertificate(directory, 'localhost');
  const annal = new Annal({ args: ['--tls-cert', cert, '--tls-key', key, '--nats-port', '0'] });
  let secret;

  beforeAll(async () => {
    secret = await createKey(['--data', annal.directory], 'loader', { all: 'notes' });
    await annal.start();
  });
  afterAll(async () => {
    await annal.close();
    removeDirectory(directory);
  });

  it('serves the client commands that have the key and trust the certificate', async () => {
    const load = (...flags) =>
      runAnnal(['import', '-', '--index', 'notes', '--url', annal.url, ...flags], { input: '{"a":1}' });
    const [distrusting, keyless, whole] = await Promise.all([
      load('--api-key', secret),
      load('--ca', cert),
      load('--api-key', secret, '--ca', cert),
    ]);
    expect(annal.url).toMatch(/^https:/);
    expect(distrusting.stderr).toContain('--ca');
    expect(keyless.stderr).toContain('--api-key');
    expect(whole.code).toBe(0);
    const env = { ANNAL_URL: annal.url, ANNAL_CA: cert, ANNAL_API_KEY: secret, ANNAL_INDEX: 'notes' };
    const runs = await Promise.all(
      ['export', 'replay', 'verify'].map((command) => runAnnal([command], { env })),
    );
    expect(runs.map(({ code, stderr }) => code && stderr)).toEqual([0, 0, 0]);
    expect(runs[1].stdout).toContain('"loader"');
  });

  it('takes NATS clients over TLS', async () => {
    const own = readFileSync(join(annal.directory, 'keys', 'nats-url'), 'utf8').trim();
    const listed = await runAnnal(['keys', 'list', '--nats', own, '--nats-ca', cert]);
    expect(listed.stdout).toContain('loader');
    expect(producerUrlOf(annal)).toMatch(/^tls:/);
    const plain = producerUrlOf(annal).replace('tls:', 'nats:');
    await expect(NatsLink.open(plain, 'test', pino({ level: 'silent' }))).rejects.toThrow('certificate');
  });

  it('names a file that is missing or is not what it should be', async () => {
    const data = join(directory, 'data');
    const serveWith = (certificate) =>
      runAnnal(['serve', '--port', '0', '--data', data, '--tls-cert', certificate, '--tls-key', key]);
    expect((await serveWith(join(directory, 'absent.pem'))).stderr).toMatch(/--tls-cert.*absent\.pem/);
    expect((await serveWith(key)).stderr).toContain('must be a PEM certificate');
    expect(existsSync(join(data, 'log'))).toBe(false);
  });
});

it('reaches a separate gateway with no restart', async () => {
  const cluster = new Cluster(await startEmbeddedNats());
  try {
    await Promise.all([cluster.start('gateway'), cluster.start('controller')]);
    const secret = await createKey(['--nats', cluster.nats.url], 'tenant', { manage: 'shop*' });
    await eventually(async () => expect((await cluster.get('/')).status).toBe(401));
    const create = (body) =>
      cluster.put('/shop?wait_for_active_shards=0', body, { authorization: `Bearer ${secret}` });
    expect((await create({ aliases: { payroll: {} } })).status).toBe(403);
    expect((await create({})).status).toBe(200);
  } finally {
    await cluster.close();
  }
});
