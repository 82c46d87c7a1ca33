import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { get, type IncomingMessage } from 'node:http';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { NestFactory } from '@nestjs/core';
import { firstValueFrom, lastValueFrom, take, toArray } from 'rxjs';
import { AnnalClient, AnnalModule, AnnalProducer } from '#client';
import { type Annal, eventually, producerUrlOf, startAnnal } from '../harness';

const MAX_FEEDS = 4;
const ROOT = join(__dirname, '../..');

let annal: Annal;
const args = ['--nats-port', '0', '--set', `changes.max_open_feeds=${MAX_FEEDS}`];

beforeAll(async () => void (annal = await startAnnal({ args })));
afterAll(() => annal?.close());

const page = async (path) => (await annal.get(path)).body;
const idsOf = (changes) => changes.map(({ _id }) => _id);
const node = (argv, env = {}) =>
  promisify(execFile)(process.execPath, argv, { cwd: ROOT, env: { ...process.env, ...env } });

function openStream(path, headers = {}): Promise<IncomingMessage> {
  const options = { headers: { accept: 'text/event-stream', ...headers } };
  return new Promise((resolve, reject) => get(annal.url + path, options, resolve).on('error', reject));
}

async function readEvents(stream: IncomingMessage, count: number) {
  let text = '';
  for await (const chunk of stream) {
    const events = [...(text += chunk).matchAll(/id: (.*)\ndata: (.*)\n\n/g)];
    if (events.length >= count) return events.map(([, id, data]) => ({ id, ...JSON.parse(data) }));
  }
}

describe('_changes', () => {
  it('gives versions as _history does, before and after a merge', async () => {
    for (const n of [1, 2]) await annal.put('/gates/_doc/g', { n }, { 'x-annal-actor': 'ada' });
    await annal.delete('/gates/_doc/g');
    await annal.put('/gates/_doc/g', { n: 4 });
    const { versions } = await page('/gates/_doc/g/_history');
    const expected = versions.map((version) => ({ _index: 'gates', _id: 'g', ...version }));
    for (const step of ['_refresh', '_flush', '_forcemerge']) {
      await annal.post(`/gates/${step}`);
      expect((await page('/gates/_changes')).changes).toEqual(expected);
      expect((await page('/gates/_changes?size=3')).changes).toEqual(expected.slice(0, 3));
    }
  });

  it('shows each change once to a reader that stops anywhere, across shards, writes and rollovers', async () => {
    await annal.put('/_index_template/trips', {
      index_patterns: ['trips-*'],
      template: { settings: { number_of_shards: 3 } },
    });
    await annal.put('/trips-000001', { aliases: { trips: { is_write_index: true } } });
    const written = [];
    const seen = [];
    let cursor = '';
    for (let round = 0; round < 12 || seen.length < written.length; round++) {
      if (round < 12) {
        const lines = Array.from({ length: 9 }, (_, n) => [{ index: { _id: `t${(round + n) % 7}` } }, { n }]);
        written.push(
          ...(await annal.bulk('/trips/_bulk', lines.flat())).body.items.map((item) => item.index),
        );
      }
      if (round === 5) await annal.post('/trips/_rollover');
      const size = (round * 5) % 13;
      const next = await page(`/trips/_changes?size=${size}&since=${cursor}`);
      expect(next.changes).toHaveLength(Math.min(size, written.length - seen.length));
      seen.push(...next.changes);
      cursor = next.cursor;
    }
    const byId = (list) =>
      list
        .map(({ _index, _id, _version }) => [`${_index}/${_id}`, _version])
        .sort(([a], [b]) => a.localeCompare(b));
    expect(byId(seen)).toEqual(byId(written));
    expect(await page(`/trips-*/_changes?since=${cursor}`)).toEqual({ changes: [], cursor });
  });

  it('waits for a write, also to an index that does not exist yet', async () => {
    const { cursor } = await page('/gates/_changes?since=now');
    const polls = [page(`/gates/_changes?since=${cursor}&wait=1h`), page('/late-*/_changes?wait=1h')];
    // By the time that this one has given up, those are waiting.
    expect((await page(`/gates/_changes?since=${cursor}&wait=100ms`)).changes).toEqual([]);
    await annal.put('/late-1/_doc/l', {});
    await annal.put('/gates/_doc/h', {});
    expect((await Promise.all(polls)).map(({ changes }) => idsOf(changes))).toEqual([['h'], ['l']]);
  });

  it('starts again for an index that was deleted and made anew', async () => {
    const { cursor } = await page('/late-1/_changes');
    await annal.delete('/late-1');
    await annal.put('/late-1/_doc/m', {});
    expect(idsOf((await page(`/late-1/_changes?since=${cursor}`)).changes)).toEqual(['m']);
  });

  it('refuses what it cannot follow', async () => {
    await annal.put('/gates/_alias/open-gates', { filter: { term: { n: 1 } } });
    const { cursor } = await page('/gates/_changes');
    const ahead = Buffer.from(Buffer.from(cursor, 'base64url').toString().replace(/:\d+/, ':99')).toString(
      'base64url',
    );
    const paths = [
      '/gates/_changes?since=7',
      `/gates/_changes?since=${cursor.slice(0, -2)}`,
      `/gates/_changes?since=${ahead}`,
      '/gates::now/_changes',
      '/open-gates/_changes',
    ];
    for (const path of paths) expect([path, (await annal.get(path)).status]).toEqual([path, 400]);
    expect((await openStream('/absent/_changes')).resume().statusCode).toBe(404);
  });
});

describe('server-sent events', () => {
  it('resume from Last-Event-ID, and go on with new writes', async () => {
    const [, second] = await readEvents(await openStream('/gates/_changes'), 2);
    const resumed = await openStream('/gates/_changes?since=now', { 'last-event-id': second.id });
    await annal.put('/gates/_doc/i', {});
    expect((await readEvents(resumed, 4)).map(({ _seq_no }) => _seq_no)).toEqual([2, 3, 4, 5]);
  });

  it('are not read ahead of a reader that has stalled', async () => {
    await annal.put('/heavy', { mappings: { enabled: false } });
    const source = JSON.stringify({ padding: 'x'.repeat(250_000) });
    const count = 120;
    await annal.bulk(
      '/heavy/_bulk',
      Array.from({ length: count }, (_, n) => [{ index: { _id: n } }, source]).flat(),
    );
    const stalled = await openStream('/heavy/_changes');
    let last;
    for await (last of new AnnalClient({ url: annal.url }).follow('heavy'))
      if (last._seq_no === count - 1) break;
    // Another reader has had time for all 30 MB. Had the last change been read for this one too, it would be current.
    await annal.delete(`/heavy/_doc/${last._id}`);
    let tail = '';
    for await (const chunk of stalled)
      if ((tail = tail.slice(-300_000) + chunk).includes('"_op":"delete"')) break;
    expect(tail).toMatch(new RegExp(`"_seq_no":${count - 1},[^{]*"_superseded_at":"`));
  });

  it('are limited in number, and give their places back', async () => {
    const streams = [];
    await eventually(async () => {
      const stream = await openStream('/gates/_changes?since=now');
      if (stream.resume().statusCode === 200) streams.push(stream);
      expect(streams).toHaveLength(MAX_FEEDS);
    });
    expect(await annal.get('/gates/_changes')).toMatchObject({
      status: 429,
      text: expect.stringMatching(/max_open_feeds/),
    });
    for (const stream of streams) stream.destroy();
    await eventually(async () => expect((await annal.get('/gates/_changes')).status).toBe(200));
  });
});

describe('the package', () => {
  it('gives a Nest application a producer and a client', async () => {
    const module = AnnalModule.forRootAsync({
      useFactory: async () => ({ url: annal.url, nats: producerUrlOf(annal), actor: 'Zoë' }),
    });
    const application = await NestFactory.createApplicationContext(module, { logger: false });
    const [client, producer] = [application.get(AnnalClient), application.get(AnnalProducer)];
    const first = await client.index('parts', { serial: 2n ** 60n + 1n, made: new Date(0) }, { id: 'a/1' });
    const receipts = Promise.all([
      producer.update('parts', 'a/1', { grade: 2 }, { messageId: 'once' }),
      producer.update('parts', 'a/1', { grade: 3 }, { messageId: 'once' }),
      producer.create('parts', ' spaced ', { grade: 4 }),
      producer.bulk('parts', [{ op: 'update', id: 'b', changes: { grade: 5 }, upsert: true }]),
      producer.delete('parts', 'b'),
    ]);
    await application.close();
    expect((await receipts).map(({ duplicate }) => duplicate)).toEqual([false, true, false, false, false]);

    const changes = await lastValueFrom(client.changes('parts').pipe(take(5), toArray()));
    expect(idsOf(changes)).toEqual(['a/1', 'a/1', ' spaced ', 'b', 'b']);
    expect(changes.map(({ _actor }) => _actor)).toEqual(Array(5).fill('Zoë'));
    expect(changes[1]._source).toEqual({
      serial: 2n ** 60n + 1n,
      made: '1970-01-01T00:00:00.000Z',
      grade: 2,
    });
    expect(await firstValueFrom(client.changes('parts', { since: changes[2].cursor }))).toEqual(changes[3]);
    await expect(client.update('parts', 'a/1', {}, { ifCurrent: first })).rejects.toMatchObject({
      status: 409,
    });
    expect(await client.get('parts', 'b')).toBeUndefined();
    expect(await client.revert('parts', 'b', 1)).toMatchObject({ _version: 3 });
    expect((await client.history('parts', 'b')).total).toBe(3);
    expect((await client.search('parts', {}, { asOf: first._recorded_at })).hits.total.value).toBe(1);
    expect(await client.delete('parts', 'none')).toMatchObject({ result: 'not_found' });
    await expect(client.delete('parts', '..')).rejects.toThrow(TypeError);
    await expect(firstValueFrom(client.changes('absent'))).rejects.toMatchObject({
      type: 'index_not_found_exception',
    });
  });

  it("sends the client's own headers, unless a call has one of that name in any case", async () => {
    const headers = { 'x-annal-reason': 'stocktaking', 'X-Annal-Actor': 'store' };
    const client = new AnnalClient({ url: annal.url, headers });
    await client.index('shelves', {}, { id: 'a', actor: 'clerk' });
    const { versions } = await client.history('shelves', 'a');
    expect(versions).toMatchObject([{ _actor: 'clerk', _reason: 'stocktaking' }]);
  });

  it('runs the TypeScript example, and loads nothing of the server', async () => {
    const report = `process.on('exit', () => console.log(Object.keys(require.cache).join())); require('./examples/orders.ts')`;
    const { stdout } = await node(['-r', './test/register.js', '-e', report], {
      ANNAL_URL: annal.url,
      NATS_URL: producerUrlOf(annal),
    });
    expect(stdout).toMatch(/^order-1 v1 by shop: placed\norder-1 v2 by shop: shipped\n.*dist\/libs\/client/);
    expect(stdout).not.toMatch(/dist\/apps|dist\/libs\/(log|shard|segments)|node_modules\/(fastify|piscina)/);
  });

  it('follows across a clean shutdown with feeds open', async () => {
    const client = new AnnalClient({ url: annal.url });
    const { cursor } = await page('/gates/_changes?since=now');
    const seen = [];
    const subscription = client.changes('gates', { since: cursor }).subscribe((change) => seen.push(change));
    const stream = (await openStream('/gates/_changes')).resume();
    const closed = once(stream, 'close').catch(() => {});
    await annal.put('/gates/_doc/before', {});
    await eventually(() => expect(seen).toHaveLength(1));
    args.push('--port', new URL(annal.url).port);
    expect(await annal.stop()).toBe(0);
    expect(annal.output).not.toMatch(/"level":"(warn|error)"/);
    await closed;
    await annal.start();
    await annal.put('/gates/_doc/after', {});
    await eventually(() => expect(idsOf(seen)).toEqual(['before', 'after']));
    subscription.unsubscribe();
  });
});
