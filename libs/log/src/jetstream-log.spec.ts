import { statSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { once } from 'node:events';
import { join } from 'node:path';
import { crc32, gunzipSync } from 'node:zlib';
import { headers } from 'nats';
import { pino } from 'pino';
import { eventually, startEmbeddedNats } from '../../../test/harness';
import { checkPinnedBinary } from './embedded/server-binary';
import { JetStreamLog } from './jetstream-log';
import { JetStreamStore } from './jetstream-store';
import { NatsLink } from './nats-link';
import { checkServer, syncWarning } from './server-checks';

const logger = pino({ level: 'silent' });
const line = (text) => Buffer.from(`${text}\n`);

let nats, link, log, uuid, stream;
let indices = 0;
beforeAll(async () => {
  nats = await startEmbeddedNats();
  link = await NatsLink.open(nats.url, 'test', logger);
  log = await JetStreamLog.open(link, { exclusive: true, patienceMs: 30_000 });
});
afterAll(() => link.close().then(nats.close));
beforeEach(async () => {
  uuid = `index${++indices}`;
  await log.createIndex(uuid, 1);
  stream = log.shard(uuid, 0);
});

const stored = (seq) => link.manager.streams.getMessage(`ANNAL_LOG_${uuid}_0`, { seq });
const first = (batches) => batches[Symbol.asyncIterator]().next();

it('gives a lease to one holder at a time, until it is released or runs out', async () => {
  const [one, other] = ['one', 'other'].map((holder) => log.lease('test', holder));
  expect([await one.claim(), await other.claim(), await one.claim()]).toEqual([true, false, true]);
  await other.release();
  expect(await other.claim()).toBe(false);
  await one.release();
  expect([await other.claim(), await one.claim()]).toEqual([true, false]);
  await eventually(async () => expect(await one.claim()).toBe(true));
});

it('refuses a stored value that does not match its checksum', async () => {
  const store = new JetStreamStore(link);
  const revision = await store.put('key', Buffer.from('{"done":1}'), 0);
  expect(await store.get('key')).toEqual({ value: Buffer.from('{"done":1}'), revision });

  const { header } = await link.manager.streams.getMessage('ANNAL_STORE', { seq: revision });
  header.delete('Nats-Expected-Last-Subject-Sequence');
  await link.connection.jetstream().publish('annal.store.key', '{"done":7}', { headers: header });
  await expect(store.get('key')).rejects.toMatchObject({ type: 'log_corrupt_exception' });
});

describe('the messages', () => {
  it('can be read by any NATS client, and are gzipped when large unless that is turned off', async () => {
    const large = line('{"a":1}'.repeat(1000));
    await stream.append(line('{}'), 0);
    await stream.append(large, 1);
    await stream.append(large, 2, { compress: false });

    const [small, gzipped, plain] = await Promise.all([1, 2, 3].map(stored));
    expect([small.subject, small.string()]).toEqual([`annal.log.${uuid}.0`, '{}\n']);
    expect(small.header.get('Annal-Format')).toBe('1');
    expect(gzipped.header.get('Content-Encoding')).toBe('gzip');
    expect(gunzipSync(gzipped.data).equals(large)).toBe(true);
    expect(parseInt(gzipped.header.get('Annal-Crc32'), 16)).toBe(crc32(large));
    expect(large.equals(plain.data)).toBe(true);
  });

  it('cannot be deleted one by one', async () => {
    await stream.append(line('a'), 0);
    await expect(link.manager.streams.deleteMessage(`ANNAL_LOG_${uuid}_0`, 1)).rejects.toThrow(
      'not permitted',
    );
  });

  it.each([
    [{}, 'log_corrupt_exception', 'was not written by Annal'],
    [{ 'Annal-Format': 'x' }, 'log_corrupt_exception', 'was not written by Annal'],
    [{ 'Annal-Format': '2' }, 'index_format_too_new_exception', 'is in format 2'],
    [{ 'Annal-Format': '1', 'Annal-Crc32': '00000000' }, 'log_corrupt_exception', 'its checksum'],
    [{ 'Annal-Format': '1', 'Content-Encoding': 'gzip' }, 'log_corrupt_exception', 'cannot be decompressed'],
  ])('are refused with the headers %j', async (fields, type, fault) => {
    const forged = headers();
    for (const [name, value] of Object.entries(fields)) forged.set(name, value);
    await link.connection.jetstream().publish(`annal.log.${uuid}.0`, 'text\n', { headers: forged });
    const refusal = { type, message: expect.stringContaining(fault) };
    await expect(first(stream.read(0))).rejects.toMatchObject(refusal);
  });
});

describe('when the server is killed', () => {
  it('is started again, and a writer and a follower go on with nothing lost or doubled', async () => {
    const count = 60;
    const followed = (async () => {
      const texts = [];
      for await (const { payload } of stream.read(0, { follow: true })) {
        if (texts.push(Number(payload.toString())) === count) break;
      }
      return texts;
    })();
    const pids = new Set();
    for (let at = 0; at < count; at++) {
      const appended = stream.append(line(at), at);
      if (at % 20 === 10) {
        await new Promise(setImmediate);
        await eventually(() => expect(pids).not.toContain(nats.server.pid));
        pids.add(nats.server.pid);
        process.kill(nats.server.pid, 'SIGKILL');
      }
      expect(await appended).toBe(at + 1);
    }
    expect(await followed).toEqual(Array.from({ length: count }, (_, at) => at));
    expect(await stream.lastSequence()).toBe(count);
  });

  it('tells an append that may have landed from one that was never sent', async () => {
    const doomed = await startEmbeddedNats();
    const doomedLink = await NatsLink.open(doomed.url, 'test', logger);
    await JetStreamLog.open(doomedLink, { exclusive: true });
    const metadata = (await JetStreamLog.open(doomedLink, { exclusive: true, patienceMs: 50 })).metadata();

    process.kill(doomed.server.pid, 'SIGSTOP');
    const unanswered = metadata.append(line('a'), 0).catch((error) => error.type);
    await new Promise(setImmediate);
    process.kill(doomed.server.pid, 'SIGKILL');
    await doomed.close();

    expect(await unanswered).toBe('log_unavailable_exception');
    await expect(metadata.append(line('a'), 0)).rejects.toMatchObject({ type: 'log_rejected_exception' });
    await doomedLink.close();
  });
});

describe('the server', () => {
  it('lets nobody in without the credential, which only its owner can read', async () => {
    const { host } = new URL(nats.url);
    await expect(NatsLink.open(host, 'stranger', logger)).rejects.toThrow(/authorization/i);
    for (const file of ['nats-password', 'nats-server.conf']) {
      expect(statSync(join(nats.directory, 'keys', file)).mode & 0o777).toBe(0o600);
    }
  });

  it('is not run if it is not the pinned binary', async () => {
    const impostor = join(nats.directory, 'nats-server');
    writeFileSync(impostor, 'something else');
    await expect(checkPinnedBinary(impostor)).rejects.toThrow('does not have the expected SHA-256');
  });

  it('must be recent and have JetStream', () => {
    expect(() => checkServer({ version: '2.9.10', jetstream: true })).toThrow('needs NATS 2.11 or later');
    expect(() => checkServer({ version: '2.11.0' })).toThrow('JetStream off');
    expect(checkServer({ version: '3.0.0', jetstream: true }).version).toBe('3.0.0');
  });

  it('draws a warning unless it is known to sync each write', async () => {
    let config = {};
    const monitor = createServer((_, response) => response.end(JSON.stringify({ jetstream: { config } })));
    await once(monitor.listen(0, '127.0.0.1'), 'listening');
    const url = `http://127.0.0.1:${monitor.address().port}`;

    expect(await syncWarning(undefined)).toContain('cannot see how NATS syncs');
    expect(await syncWarning(url)).toContain('does not sync each write');
    config = { sync_always: true };
    expect(await syncWarning(url)).toBeUndefined();
    monitor.close().closeAllConnections();
  });
});
