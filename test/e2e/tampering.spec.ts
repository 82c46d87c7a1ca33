// The stored bytes of a stopped server are rewritten with valid checksums, as its operator could.
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pino } from 'pino';
import { linesOf } from '#events';
import { JetStreamLog, NatsLink } from '#log';
import { filesEndingIn, forgeSegment, isEvent } from '../../libs/shard/src/testing/forgery';
import { runAnnal, startAnnal, startNats } from '../harness';

const mappings = { properties: { fee: { type: 'long' } } };
const changed = (line) => line.replace('"fee":103', '"fee":903');
const renumbered = (lines) => {
  let seqNo = 0;
  return lines.map((line) => line.replace(/^{"seq_no":\d+/, () => `{"seq_no":${seqNo++}`));
};

/** Changes to the message that has the events. */
const LOG_FORGERIES = {
  changed: (lines) => lines.map(changed),
  dropped: (lines) => renumbered(lines.filter((line) => !isEvent(3)(line))),
  swapped: (lines) => renumbered([lines[1], lines[0], ...lines.slice(2)]),
  cut: (lines) => lines.slice(0, 5),
};
const REBUILT = Object.keys(LOG_FORGERIES);
const checkpoints = {};

let nats, link, log, annal;
const directoryOf = (index) => join(annal.directory, 'indices', checkpoints[index].index_uuid, '0');
const verify = async (index, checkpoint) => (await annal.post(`/${index}/_audit/verify`, checkpoint)).body;

async function forgeLog(index, change) {
  const uuid = checkpoints[index].index_uuid;
  const messages = [];
  for await (const { payload } of log.shard(uuid, 0).read(0))
    messages.push(Array.from(linesOf(payload), String));
  await log.deleteIndex(uuid);
  await log.createIndex(uuid, 1);
  for (const [sequence, lines] of messages.entries()) {
    const forged = lines.some(isEvent(0)) ? change(lines) : lines;
    await log.shard(uuid, 0).append(Buffer.from(`${forged.join('\n')}\n`), sequence);
  }
}

beforeAll(async () => {
  nats = await startNats();
  annal = await startAnnal({ args: ['--nats', nats.url] });
  for (const index of [...REBUILT, 'log', 'source', 'column']) {
    await annal.put(`/${index}`, { mappings });
    await annal.bulk(
      `/${index}/_bulk`,
      [0, 1, 2, 3, 4, 5, 6].flatMap((n) => [{ index: { _id: `c${n}` } }, { fee: 100 + n }]),
    );
    checkpoints[index] = (await annal.get(`/${index}/_audit/checkpoint`)).body;
  }
  await annal.stop();

  link = await NatsLink.open(nats.url, 'test', pino({ level: 'silent' }));
  log = await JetStreamLog.open(link, { exclusive: false });
  for (const index of REBUILT) {
    await forgeLog(index, LOG_FORGERIES[index]);
    rmSync(directoryOf(index), { recursive: true });
  }
  await forgeLog('log', LOG_FORGERIES.changed);
  const forge = (index, how) =>
    forgeSegment(filesEndingIn(directoryOf(index), '.segment')[0], { mappings, settings: {} }, how);
  await forge('source', { stored: LOG_FORGERIES.changed });
  await forge('column', { indexed: changed });
  await annal.start();
});
afterAll(async () => {
  await annal.close();
  await link.close();
  await nats.close();
});

test.each([
  ['changed', 'the consistency proof fails'],
  ['dropped', 'the consistency proof fails'],
  ['swapped', 'the consistency proof fails'],
  ['cut', 'the events from 5 on are gone'],
])(
  'an index rebuilt from a %s log agrees with itself, and fails an earlier checkpoint',
  async (index, words) => {
    if (index !== 'cut') await annal.put(`/${index}/_doc/later`, { fee: 1 });
    expect((await verify(index)).valid).toBe(true);
    expect(await verify(index, checkpoints[index])).toMatchObject({
      valid: false,
      problem: { shard: 0, reason: expect.stringContaining(words) },
    });
  },
);

test('its trail is signed with the true key, and fails an earlier checkpoint too', async () => {
  const path = join(annal.directory, 'trail.ndjson');
  writeFileSync(path, (await annal.get('/changed/_audit/trail')).text);
  const { code, stderr } = await runAnnal(['verify', path, '--checkpoint', '-'], {
    input: JSON.stringify(checkpoints.changed),
  });
  expect([code, stderr]).toEqual([1, expect.stringContaining('the past is not consistent')]);
});

test.each([
  ['log', 0, 'event 3 is not the same'],
  ['source', 1, 'event 3 is not the same'],
  ['column', 1, '[fee] is not what event 3 gives'],
])('a forged %s is found with no checkpoint', async (index, forgedHits, words) => {
  expect((await annal.get(`/${index}/_count?q=fee:903`)).body.count).toBe(forgedHits);
  expect((await verify(index)).problem).toMatchObject({ seq_no: 3, reason: expect.stringContaining(words) });
});

test('annal verify --index names the place, and a forged event gets no proof', async () => {
  const { code, stderr } = await runAnnal(['verify', '--index', 'column', '--url', annal.url]);
  expect([code, stderr]).toEqual([1, expect.stringContaining('shard 0, seq_no 3')]);
  expect((await annal.get('/source/_doc/c3/_proof')).body.error.type).toBe('corrupt_index_exception');
});
