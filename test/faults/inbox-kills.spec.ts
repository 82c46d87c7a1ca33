import { AnnalClient } from '#client';
import { type Annal, eventually, Producer, producerUrlOf, startAnnal } from '../harness';

/** INBOX_MESSAGES=100000 is the full size. */
const MESSAGES = Number(process.env.INBOX_MESSAGES ?? 3000);
const KILLS = 3;
const IDS = 97;
const IN_FLIGHT = 200;
const TIME_LIMIT_MS = 60_000 + MESSAGES * 10;

const isBad = (n) => n % 53 === 7;
const isRepeated = (n) => n % 11 === 3;
/** Annal makes the ids of these, so a second effect would be a second document. */
const idOf = (n) => (n % 10 === 0 ? undefined : `d${n % IDS}`);

let annal: Annal;
let producer: Producer;

afterAll(async () => {
  await producer?.close();
  await annal?.close();
});

function publish(n: number) {
  const bad = n % 2 === 0 ? `{"n": ${n}` : `{"n": ${n}, "size": "large"}`;
  const headers = { 'Nats-Msg-Id': `m${n}`, ...(idOf(n) && { 'Annal-Id': idOf(n) }) };
  return producer.publish('annal.index.parcels', isBad(n) ? bad : { n, size: 1 }, headers);
}

function publishSome(from: number) {
  const numbers = Array.from({ length: Math.min(IN_FLIGHT, MESSAGES - from) }, (_, i) => from + i);
  return [...numbers, ...numbers.filter(isRepeated)].map(publish);
}

/** Kills the service while publishes are on their way and a batch is being applied. */
async function killDuring(publishes: Promise<unknown>[], rollOver: boolean) {
  const settled = Promise.allSettled(publishes);
  await publishes[publishes.length >> 1];
  if (rollOver) expect((await annal.post('/parcels/_rollover?timeout=0')).body.rolled_over).toBe(true);
  await annal.kill();
  await producer.close();
  await settled;
  await annal.start();
  producer = await Producer.connect(producerUrlOf(annal));
}

async function allOf(path: string, key: string) {
  const all = [];
  for (let cursor, found = 1; found > 0;) {
    const page = await new AnnalClient({ url: annal.url }).request('GET', path, {
      query: { since: cursor, size: 5000 },
    });
    all.push(...page[key]);
    [cursor, found] = [page.cursor, page[key].length];
  }
  return all;
}

it(
  'applies or rejects each message once and in order, through kills and a rollover',
  async () => {
    annal = await startAnnal({ args: ['--nats-port', '0'] });
    const template = {
      settings: { number_of_shards: 2 },
      mappings: { properties: { size: { type: 'long' } } },
    };
    await annal.put('/_index_template/parcels', { index_patterns: ['parcels-*'], template });
    await annal.put('/parcels-000001', { aliases: { parcels: { is_write_index: true } } });
    producer = await Producer.connect(producerUrlOf(annal));

    for (let from = 0, kills = 0; from < MESSAGES; from += IN_FLIGHT) {
      if (kills < KILLS && from >= ((kills + 1) * MESSAGES) / (KILLS + 1)) {
        await killDuring(publishSome(from), ++kills === 2);
        // A producer may also repeat what was acknowledged, and applied, before the kill.
        await Promise.all(publishSome(from - IN_FLIGHT));
      }
      await Promise.all(publishSome(from));
    }
    await producer.publish('annal.index.end', 'not JSON');
    await eventually(
      async () => expect((await annal.get('/_rejected?index=end')).body.total).toBe(1),
      TIME_LIMIT_MS,
    );

    const numbers = Array.from({ length: MESSAGES }, (_, n) => n);
    const changes = await allOf('/parcels/_changes', 'changes');
    const applied = changes.map(({ _source }) => _source.n);
    expect(applied.toSorted((a, b) => a - b)).toEqual(numbers.filter((n) => !isBad(n)));
    for (let id = 0; id < IDS; id++) {
      const own = applied.filter((n) => idOf(n) === `d${id}`);
      expect(own).toEqual(own.toSorted((a, b) => a - b));
    }
    expect(new Set(changes.map(({ _index }) => _index)).size).toBe(2);
    const rejected = (await allOf('/_rejected', 'rejected')).slice(0, -1);
    expect(rejected.map(({ headers }) => headers['Nats-Msg-Id'])).toEqual(
      numbers.filter(isBad).map((n) => `m${n}`),
    );
  },
  TIME_LIMIT_MS,
);
