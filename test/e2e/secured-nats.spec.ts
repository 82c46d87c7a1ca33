import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { findServerBinary } from '#log';
import {
  type Annal,
  createKey,
  eventually,
  makeCertificate,
  NatsOperator,
  removeDirectory,
  runAnnal,
  scratchDirectory,
  startAnnal,
} from '../harness';

const directory = scratchDirectory();
const [server, client, stranger] = ['server', 'client', 'stranger'].map((name) =>
  makeCertificate(directory, name),
);
const operator = new NatsOperator();
let nats;
let port = -1;
let annal: Annal;

function fileWith(name, content) {
  writeFileSync(join(directory, name), content);
  return join(directory, name);
}

const config = fileWith(
  'nats.conf',
  `host: 127.0.0.1
  jetstream { store_dir: "${directory}" }
  tls { cert_file: "${server.cert}", key_file: "${server.key}", ca_file: "${client.cert}", verify: true }
  ${operator.configuration()}`,
);
const NEEDED = { allow: ['annal.>', '$JS.>', '_INBOX.>'] };
const RIGHT_FILES = {
  ca: server.cert,
  cert: client.cert,
  key: client.key,
  creds: fileWith('annal.creds', operator.creds({ pub: NEEDED, sub: NEEDED })),
};

function natsFlags(changes = {}) {
  const files = Object.entries({ ...RIGHT_FILES, ...changes }).filter(([, file]) => file);
  return ['--nats', `tls://127.0.0.1:${port}`, ...files.flatMap(([name, file]) => [`--nats-${name}`, file])];
}

async function startServer() {
  nats = spawn(await findServerBinary(), ['--config', config, '--port', String(port)]);
  let log = '';
  nats.stderr.on('data', (text) => (log += text));
  await eventually(() => expect(log).toContain('Server is ready'), 10_000);
  port = Number(/client connections on \S+:(\d+)/.exec(log)[1]);
}

async function stopServer() {
  nats.kill('SIGKILL');
  await once(nats, 'close');
}

beforeAll(async () => {
  await startServer();
  annal = await startAnnal({ args: natsFlags() });
});

afterAll(async () => {
  await annal?.close();
  await stopServer();
  removeDirectory(directory);
});

it('serves from a NATS that wants a certificate and a .creds file, also after that restarts', async () => {
  expect((await annal.put('/notes/_doc/1', {})).status).toBe(201);
  await stopServer();
  await startServer();
  expect((await annal.put('/notes/_doc/2', {})).status).toBe(201);
  expect((await annal.get('/notes/_count')).body.count).toBe(2);
});

it('makes a key through it', async () => {
  const authorization = `ApiKey ${await createKey(natsFlags(), 'reader', { read: 'notes' })}`;
  await eventually(async () => expect((await annal.get('/notes/_count')).status).toBe(401));
  expect((await annal.get('/notes/_count', undefined, { authorization })).status).toBe(200);
});

it('reads a .creds file that Windows has saved, or that lacks its last line end', async () => {
  const text = `\ufeff${operator.creds().trim().replaceAll('\n', '\r\n')}`;
  const creds = fileWith('windows.creds', Buffer.from(text, 'utf16le'));
  expect(await runAnnal(['keys', 'list', ...natsFlags({ creds })])).toMatchObject({ code: 0, stderr: '' });
});

it('says in one line what to mend', async () => {
  const mistakes = [
    ['no authority', { ca: undefined }, '--nats-ca'],
    ['an authority that is no certificate', { ca: client.key }, '--nats-ca must be'],
    ['no certificate', { cert: undefined, key: undefined }, '--nats-cert'],
    ["a stranger's certificate", stranger, '--nats-cert'],
    ["another certificate's key", { key: stranger.key }, 'and its unencrypted key'],
    ['no credentials', { creds: undefined }, '--nats-creds'],
    [
      "a stranger's credentials",
      { creds: fileWith('other.creds', new NatsOperator().creds()) },
      '--nats-creds',
    ],
    ['a file that holds no credentials', { creds: client.key }, '--nats-creds must be'],
    [
      'credentials that may not use JetStream',
      { creds: fileWith('narrow.creds', operator.creds({ pub: { allow: ['annal.>'] } })) },
      'Permissions Violation',
    ],
  ];
  const runs = await Promise.all(
    mistakes.map(([, changes]) => runAnnal(['keys', 'list', ...natsFlags(changes)])),
  );
  expect(runs.map(({ code, stderr }, at) => [mistakes[at][0], code, stderr])).toEqual(
    mistakes.map(([name, , advice]) => [name, 1, expect.stringMatching(`^annal: .*${advice}.*\n$`)]),
  );
});
