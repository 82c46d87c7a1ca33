import { once } from 'node:events';
import { statSync } from 'node:fs';
import { createConnection } from 'node:net';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { ClientProxyFactory, NatsRecordBuilder, Transport } from '@nestjs/microservices';
import { AckPolicy, createInbox, headers } from 'nats';
import { lastValueFrom } from 'rxjs';
import { parseNatsUrl } from '#notation';
import { type Annal, eventually, ndjson, Producer, producerUrlOf, startAnnal } from '../harness';

const MESSAGE_LIMIT = 8 * 1024 * 1024 - 64 * 1024;

let annal: Annal;
let producer: Producer;
let barriers = 0;

beforeAll(async () => {
  annal = await startAnnal({ args: ['--nats-port', '0'] });
  producer = await Producer.connect(producerUrlOf(annal));
});

afterAll(async () => {
  await producer?.close();
  await annal?.close();
});

/** The inbox goes in order, so once a last bad message is rejected, all before it are done. */
async function drained() {
  await producer.publish('annal.index.barrier', 'not JSON');
  barriers++;
  await eventually(async () =>
    expect((await annal.get('/_rejected?index=barrier&size=0')).body.total).toBe(barriers),
  );
}

const put = (index, id, body, more = {}) =>
  producer.publish(`annal.index.${index}`, body, { 'Annal-Id': id, ...more });
const changes = async (index) => (await annal.get(`/${index}/_changes`)).body.changes;
const rejected = async (index) => (await annal.get(`/_rejected?index=${index}`)).body.rejected;

describe('messages', () => {
  it('become versions in order, with their actor and reason, and a repeated id is dropped', async () => {
    await put(
      'pumps',
      'p1',
      { bar: 1, site: 'Ås' },
      { 'annal-actor': 'Zoë', 'Annal-Reason': 'new', 'Nats-Msg-Id': 'm1' },
    );
    expect(await put('pumps', 'p1', { bar: 9 }, { 'Nats-Msg-Id': 'm1' })).toMatchObject({ duplicate: true });
    await put('pumps', 'p1', { bar: 2 }, { 'Annal-Op': 'update' });
    await put('pumps', 'p1', { doc: { bar: 3 } }, { 'Annal-Op': 'update' });
    await put('pumps', 'p1', '', { 'Annal-Op': 'delete' });
    await put('pumps', 'p2', { bar: 4 }, { 'Annal-Version': '40', 'Annal-Routing': 'north' });
    await producer.publish('annal.index.pumps', { bar: 5 });
    await drained();
    expect(await changes('pumps')).toMatchObject([
      { _id: 'p1', _version: 1, _actor: 'Zoë', _reason: 'new' },
      { _op: 'update', _actor: null, _source: { bar: 2, site: 'Ås' } },
      { _op: 'update', _source: { bar: 3, site: 'Ås' } },
      { _op: 'delete', _version: 4 },
      { _id: 'p2', _version: 40, _routing: 'north' },
      { _id: expect.stringMatching(/^\w{20}$/), _source: { bar: 5 } },
    ]);
  });

  it('are read however they were saved', async () => {
    const text = '{\r\n  "name": "Ærø", "n": 9007199254740993\r\n}';
    await put('saved', 'bom', `\ufeff${text}`);
    await put('saved', 'utf16', Buffer.from(`\ufeff${text}`, 'utf16le'));
    await put('saved', 'latin', Buffer.from(text, 'latin1'), {
      'Content-Type': 'application/json; charset=latin1',
    });
    await put('saved', 'gzip', gzipSync(text), { 'Content-Encoding': 'gzip' });
    await put('saved', 'nest', `{"pattern":"annal.index.saved","data":${text}}`);
    await producer.publish('annal.bulk.saved', gzipSync(`{"index":{}}\r\n${text}`));
    await drained();
    const answer = (await annal.get('/saved/_changes')).text;
    expect(answer.split('"_source":{"name":"Ærø","n":9007199254740993}')).toHaveLength(7);
  });

  it('come out of the envelope of ClientProxy.emit, and a document that only looks like one stays whole', async () => {
    const proxy = ClientProxyFactory.create({
      transport: Transport.NATS,
      options: parseNatsUrl(producerUrlOf(annal)),
    });
    const fields = headers();
    fields.set('Annal-Id', 'e1');
    await lastValueFrom(
      proxy.emit('annal.index.emitted', new NatsRecordBuilder({ n: 1 }).setHeaders(fields).build()),
    );
    await lastValueFrom(proxy.emit('annal.bulk.emitted', [{ index: { _id: 'e2' } }, { n: 2 }]));
    await proxy.unwrap().flush();
    await proxy.close();
    await put('emitted', 'e3', { pattern: 'stripes', data: { n: 3 } });
    await drained();
    expect((await changes('emitted')).map(({ _id, _source }) => [_id, _source])).toEqual([
      ['e1', { n: 1 }],
      ['e2', { n: 2 }],
      ['e3', { pattern: 'stripes', data: { n: 3 } }],
    ]);
  });

  it('reach a data stream, and an index that no subject can name', async () => {
    await annal.put('/_index_template/readings', { index_patterns: ['readings'], data_stream: {} });
    await producer.publish('annal.index.readings', { '@timestamp': '2026-01-01' });
    await producer.publish('annal.bulk.any', ndjson([{ index: { _index: '.dotted' } }, { n: 1 }]));
    await drained();
    expect(await changes('readings')).toMatchObject([{ _index: expect.stringContaining('.ds-readings') }]);
    expect(await changes('.dotted')).toHaveLength(1);
    expect((await annal.head('/any')).status).toBe(404);
  });
});

describe('a bad message', () => {
  it('goes whole to the rejected stream, and blocks nothing', async () => {
    await put('valves', 'v1', { size: 1 });
    await put('valves', 'v2', '{"size": "wide"}', { 'Nats-Msg-Id': 'm2', Trace: 't-7' });
    await put('valves', 'v1', {}, { 'Annal-Op': 'create' });
    await put('valves', 'v1', {}, { 'Annal-Op': 'upsert' });
    await put('valves', 'v1', {}, { 'Annal-Acter': 'me' });
    await put('valves', 'v3', Buffer.from([0x7b, 0x22, 0xff, 0x22]));
    await put('valves', 'v4', gzipSync(Buffer.alloc(33 << 20, ' ')));
    await put('Valves', 'v5', {});
    await put('valves', 'v6', { size: 6 });
    await drained();
    expect((await changes('valves')).map(({ _id }) => _id)).toEqual(['v1', 'v6']);
    expect(await rejected('valves')).toMatchObject([
      {
        subject: 'annal.index.valves',
        body: '{"size": "wide"}',
        headers: { 'Annal-Id': 'v2', 'Nats-Msg-Id': 'm2', Trace: 't-7' },
        error: { type: 'mapper_parsing_exception' },
      },
      { error: { type: 'version_conflict_engine_exception' } },
      { error: { reason: expect.stringContaining('[Annal-Op] must be one of') } },
      { error: { reason: expect.stringContaining('[Annal-Actor]') } },
      { body_base64: 'eyL/Ig==', error: { type: 'parse_exception' } },
      { error: { type: 'content_too_long_exception' } },
    ]);
    expect(await rejected('Valves')).toMatchObject([{ error: { type: 'invalid_index_name_exception' } }]);
  });

  it('is kept once if it is a bulk with bad items, whose good ones are applied', async () => {
    const body = ndjson([1, 'x', 'y', 4, 'z'].flatMap((n, item) => [{ index: { _id: item } }, { n }]));
    await producer.publish('annal.bulk.mixed', body);
    await producer.publish('annal.bulk.mixed', '{"index":{}}\n{"n":6}\n{"indx":{}}\n{}\n');
    await drained();
    expect((await changes('mixed')).map(({ _id }) => _id)).toEqual(['0', '3']);
    expect(await rejected('mixed')).toMatchObject([
      { body, error: { failed_items: '1-2,4', failures: [{ item: 1, _id: '1' }, { item: 2 }, { item: 4 }] } },
      { error: { reason: expect.stringContaining('line [3]') } },
    ]);
  });

  it('fits there at the size limit, past which the publish is refused', async () => {
    await expect(producer.publish('annal.index.large', 'x'.repeat(MESSAGE_LIMIT + 1))).rejects.toThrow(
      /size/,
    );
    await producer.publish('annal.index.large', 'x'.repeat(MESSAGE_LIMIT - 200));
    await producer.publish('annal.index.large', 'x', { Padding: 'p'.repeat(65_000) });
    await drained();
    const [large, padded] = await rejected('large');
    expect(large.body.length).toBe(MESSAGE_LIMIT - 200);
    expect(padded.headers).toEqual({ 'Annal-Original-Headers-Dropped': 'true' });
  });

  it('may have headers that are malformed', async () => {
    const { servers, user, pass } = parseNatsUrl(producerUrlOf(annal));
    const [host, port] = servers[0].split(':');
    const fields = 'NATS/1.0\r\nAnnal Id: 1\r\n\r\n';
    const socket = createConnection(Number(port), host).resume();
    socket.end(
      `CONNECT ${JSON.stringify({ user, pass, headers: true })}\r\n` +
        `HPUB annal.index.garbled ${fields.length} ${fields.length + 2}\r\n${fields}{}\r\n`,
    );
    await once(socket, 'close');
    await drained();
    expect(await rejected('garbled')).toMatchObject([
      { body: '{}', error: { reason: expect.stringMatching(/malformed/) } },
    ]);
  });

  it('is listed in pages, until it is deleted', async () => {
    const first = (await annal.get('/_rejected?index=valves&size=4')).body;
    const second = (await annal.get(`/_rejected?index=valves&since=${first.cursor}`)).body;
    expect([...first.rejected, ...second.rejected]).toEqual(await rejected('valves'));
    expect([first.total, first.rejected.length]).toEqual([6, 4]);
    expect((await annal.delete('/_rejected?until=0')).body).toEqual({ deleted: 0 });
    await annal.delete(`/_rejected?until=${first.cursor}`);
    expect(await rejected('valves')).toEqual(second.rejected);
    barriers = (await annal.get('/_rejected?index=barrier')).body.total;
  });
});

describe("the producers' credential", () => {
  let manager;
  let stream;
  let subject;

  beforeAll(async () => {
    await annal.put('/guarded/_doc/1', { n: 1 });
    const { uuid } = (await annal.get('/guarded/_settings')).body.guarded.settings.index;
    subject = `annal.log.${uuid}.0`;
    manager = await producer.connection.jetstreamManager();
    stream = await manager.streams.find(subject);
  });

  const lastSequence = async () => (await manager.streams.info(stream)).state.last_seq;

  it('is in a file that only its owner can read', () => {
    expect(statSync(join(annal.directory, 'keys', 'nats-producer-url')).mode & 0o777).toBe(0o600);
  });

  it('reads the log and the rejected stream', async () => {
    const client = producer.connection.jetstream();
    const log = await (await client.consumers.get(stream)).fetch({ max_messages: await lastSequence() });
    let text = '';
    for await (const message of log) text += message.string();
    expect(text).toContain('"source":{"n":1}');

    const live = producer.connection.subscribe('annal.rejected.heard', { max: 1 });
    await put('heard', '1', '[]');
    for await (const message of live) expect(message.string()).toBe('[]');
    await drained();
    const config = {
      durable_name: 'mine',
      filter_subject: 'annal.rejected.heard',
      ack_policy: AckPolicy.Explicit,
    };
    await manager.consumers.add('ANNAL_REJECTED', config);
    const kept = await (await client.consumers.get('ANNAL_REJECTED', 'mine')).next();
    expect(JSON.parse(kept.headers.get('Annal-Error')).type).toBe('mapper_parsing_exception');
    expect(await kept.ackAck()).toBe(true);
  });

  it.each([
    'annal.log.metadata',
    'annal.rejected.x',
    'annal.store.inbox.position',
    'annal.bus.call.controller',
    '_INBOX.x',
  ])('cannot publish to %s', (target) =>
    expect(producer.connection.request(target, '{}')).rejects.toThrow(/Permissions Violation/),
  );

  it('cannot change a stream, nor read those that are private', async () => {
    const attempts = [
      () => manager.streams.delete(stream),
      () => manager.streams.purge(stream),
      () => manager.streams.purge('ANNAL_INBOX'),
      () => manager.streams.deleteMessage('ANNAL_REJECTED', 1),
      () => manager.streams.update(stream, { max_msgs: 1 }),
      () => manager.streams.add({ name: 'MINE', subjects: ['mine'] }),
      () => manager.streams.getMessage('ANNAL_STORE', { seq: 1 }),
      () => manager.consumers.add('ANNAL_INBOX', { ack_policy: AckPolicy.None }),
    ];
    for (const attempt of attempts) await expect(attempt()).rejects.toThrow(/only read/);
  });

  it('cannot have the server write to the log for it', async () => {
    const before = await lastSequence();
    for (const key of ['deliver_subject', 'Deliver_Subject']) {
      const request = JSON.stringify({ stream_name: 'ANNAL_REJECTED', config: { [key]: subject } });
      const answer = await producer.connection.request('$JS.API.CONSUMER.CREATE.ANNAL_REJECTED', request);
      expect(answer.json().error.description).toMatch(/pull consumers only/);
    }
    const { name } = await manager.consumers.add('ANNAL_REJECTED', { ack_policy: AckPolicy.None });
    const pull = `$JS.API.CONSUMER.MSG.NEXT.ANNAL_REJECTED.${name}`;
    for (const reply of [subject, `$JS.API.STREAM.DELETE.${stream}`, createInbox()]) {
      producer.connection.publish('annal.index.replies', '{}', { reply });
      producer.connection.publish('$JS.API.INFO', '', { reply });
      producer.connection.publish(pull, '1', { reply });
    }
    await drained();
    expect((await manager.consumers.info('ANNAL_REJECTED', name)).delivered.consumer_seq).toBeGreaterThan(0);
    expect(await lastSequence()).toBe(before);
  });
});
