import { randomBytes, randomUUID } from 'node:crypto';
import { pino } from 'pino';
import { MemoryEventLog } from '#events';
import { startNats } from '../../../test/harness';
import { JetStreamLog } from './jetstream-log';
import { NatsLink } from './nats-link';

async function inMemory() {
  return { log: new MemoryEventLog(), close: async () => {} };
}

async function onJetStream() {
  const nats = await startNats();
  const link = await NatsLink.open(nats.url, 'test', pino({ level: 'silent' }));
  const close = () => link.close().then(nats.close);
  return { log: await JetStreamLog.open(link, { exclusive: true }), close };
}

const line = (text) => Buffer.from(`${text}\n`);
const failure = (type) => expect.objectContaining({ type });

async function textsOf(batches) {
  const texts = [];
  for await (const { sequence, payload } of batches) texts.push(`${sequence}:${payload.toString().trim()}`);
  return texts;
}

describe.each([
  ['in memory', inMemory],
  ['on JetStream', onJetStream],
])('the event log %s', (_, open) => {
  let log, close, uuid, stream;
  beforeAll(async () => ({ log, close } = await open()));
  afterAll(() => close());
  beforeEach(async () => {
    uuid = `_${randomUUID()}_1`;
    await log.createIndex(uuid, 2);
    stream = log.shard(uuid, 0);
  });

  const appendAll = async (...texts) => {
    for (const [at, text] of texts.entries()) expect(await stream.append(line(text), at)).toBe(at + 1);
  };

  it('reads back what was appended, from any place', async () => {
    expect(await stream.lastSequence()).toBe(0);
    expect(await textsOf(stream.read(0))).toEqual([]);
    await appendAll('a', 'b', 'c');
    expect(await stream.lastSequence()).toBe(3);
    expect(await textsOf(stream.read(0))).toEqual(['1:a', '2:b', '3:c']);
    expect(await textsOf(stream.read(2))).toEqual(['3:c']);
    expect(await textsOf(stream.read(3))).toEqual([]);
  });

  it('keeps shards and metadata apart', async () => {
    await appendAll('a');
    await log.metadata().append(line('m'), 0);
    expect(await log.shard(uuid, 1).lastSequence()).toBe(0);
    expect(await textsOf(log.metadata().read(0))).toEqual(['1:m']);
  });

  it('refuses a writer that is behind or ahead', async () => {
    await appendAll('a');
    await expect(stream.append(line('late'), 0)).rejects.toEqual(failure('log_conflict_exception'));
    await expect(stream.append(line('early'), 5)).rejects.toEqual(failure('log_conflict_exception'));
    expect(await textsOf(stream.read(0))).toEqual(['1:a']);
  });

  it('lets one of many racing writers win', async () => {
    const tries = await Promise.allSettled([...'abcdef'].map((text) => stream.append(line(text), 0)));
    expect(tries.filter(({ status }) => status === 'fulfilled')).toHaveLength(1);
    expect(await stream.lastSequence()).toBe(1);
  });

  it('recognises a repeat of an append that landed', async () => {
    const large = 'x'.repeat(50_000);
    await appendAll('a', large, 'c');
    expect(await stream.append(line('a'), 0)).toBe(1);
    expect(await stream.append(line(large), 1)).toBe(2);
    expect(await stream.lastSequence()).toBe(3);
  });

  it('takes a batch of the largest size, though it does not compress, and refuses one byte more', async () => {
    const largest = randomBytes(stream.maxBatchBytes);
    await stream.append(line('before'), 0);
    await stream.append(largest, 1);
    await stream.append(line('after'), 2);
    const tooLarge = Buffer.alloc(stream.maxBatchBytes + 1);
    await expect(stream.append(tooLarge, 3)).rejects.toEqual(failure('log_rejected_exception'));

    const matches = [];
    for await (const { payload } of stream.read(0)) matches.push(payload.equals(largest));
    expect(matches).toEqual([false, true, false]);
  });

  it('reads more than one pull holds, and stops at the end as it was at the start', async () => {
    for (let at = 0; at < 30; at++) await stream.append(randomBytes(100_000), at);
    const sequences = [];
    for await (const { sequence } of stream.read(0)) {
      if (sequence === 1) await stream.append(line('later'), 30);
      sequences.push(sequence);
    }
    expect(sequences).toEqual(Array.from({ length: 30 }, (_, at) => at + 1));
  });

  it('follows until it is told to stop', async () => {
    await appendAll('a');
    const following = new AbortController();
    const batches = stream.read(0, { follow: true, signal: following.signal })[Symbol.asyncIterator]();
    expect((await batches.next()).value.sequence).toBe(1);
    const second = batches.next();
    await stream.append(line('b'), 1);
    expect((await second).value.payload.toString()).toBe('b\n');
    const third = batches.next();
    following.abort();
    expect((await third).done).toBe(true);
  });

  it('does not let an aborted replay pass for a whole one', async () => {
    await appendAll('a');
    const signal = AbortSignal.abort(new Error('enough'));
    await expect(textsOf(stream.read(0, { signal }))).rejects.toThrow('enough');
  });

  it('drops the start of a trimmed stream, and goes on after its end', async () => {
    await appendAll('a', 'b', 'c');
    for (const firstKept of [0, 3, 2]) await log.trimShard(uuid, 0, firstKept);
    await stream.append(line('d'), 3);
    expect(await textsOf(stream.read(2))).toEqual(['3:c', '4:d']);
    await expect(textsOf(stream.read(1))).rejects.toEqual(failure('log_corrupt_exception'));
  });

  it('keeps the events when an index is created again', async () => {
    await appendAll('a');
    await log.createIndex(uuid, 2);
    expect(await stream.lastSequence()).toBe(1);
    expect((await log.listIndices()).filter((listed) => listed === uuid)).toHaveLength(1);
  });

  it('says that a deleted stream is missing, to its follower too', async () => {
    await appendAll('a');
    const batches = stream.read(0, { follow: true })[Symbol.asyncIterator]();
    await batches.next();
    const waiting = batches.next().catch((error) => error);
    await log.deleteIndex(uuid);
    await log.deleteIndex(uuid);

    const missing = failure('log_missing_exception');
    expect(await waiting).toEqual(missing);
    await expect(stream.append(line('b'), 1)).rejects.toEqual(missing);
    await expect(stream.lastSequence()).rejects.toEqual(missing);
    await expect(textsOf(stream.read(0))).rejects.toEqual(missing);
    expect(await log.listIndices()).not.toContain(uuid);
  });
});
