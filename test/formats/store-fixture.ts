// Stores what this build writes, and its answers, under test/fixtures: `npm run fixture -- format-2`.
import { cpSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Annal, eventually, ok, startAnnal } from '../harness';
import { lastingPartOf } from './lasting-part';

const DEEDS = 100;
const WORDS = [
  'lease',
  'of',
  'the',
  'north',
  'quay',
  'with',
  'café',
  'and',
  'right',
  'to',
  'moor',
  'boats',
  'there',
];
const MAPPINGS = {
  properties: {
    text: { type: 'text', analyzer: 'english' },
    status: { type: 'keyword' },
    serial: { type: 'long' },
    signed: { type: 'date' },
    parties: { type: 'nested', properties: { role: { type: 'keyword' } } },
  },
};

/** Most rounds leave a text as it was, so that packed history shares strings. */
function deedOf(n: number, round: number): string {
  const words = Array.from(
    { length: 30 },
    (_, i) => WORDS[(i * i + n * (i + (n % 5 === round ? 7 : 1))) % WORDS.length],
  );
  const parties = JSON.stringify([{ role: 'lessor' }, { role: n % 2 ? 'lessee' : 'agent' }]);
  const fields = `"status":"round-${round}","serial":9007199254740${900 + n},"fee":1.10,"signed":"2024-0${1 + (n % 9)}-15"`;
  return `{"text":"${words.join(' ')} ${n}",${fields},"parties":${parties}}`;
}

/** Gives a time just after it. */
async function writeRound(annal: Annal, index: string, round: number, count = DEEDS): Promise<string> {
  const lines = Array.from({ length: count }, (_, n) =>
    n % 17 === round + 10 ? [{ delete: { _id: `d${n}` } }] : [{ index: { _id: `d${n}` } }, deedOf(n, round)],
  );
  const headers = { 'x-annal-actor': 'registry', 'x-annal-reason': `round ${round}` };
  await annal.bulk(`/${index}/_bulk`, lines.flat(), headers).then(ok);
  const marker = { doc: { round }, doc_as_upsert: true };
  return (await annal.post(`/${index}/_update/marker`, marker).then(ok))._recorded_at;
}

/** Packed segments, then plain ones with supersessions. */
async function writeDeeds(annal: Annal): Promise<string[]> {
  const settings = { number_of_replicas: 0 };
  await annal.put('/deeds', { settings, mappings: MAPPINGS, aliases: { current: {} } }).then(ok);
  const times = [];
  for (const round of [0, 1, 2]) times.push(await writeRound(annal, 'deeds', round));
  await annal.post('/deeds/_forcemerge?max_num_segments=1').then(ok);
  await annal.post('/deeds/_doc/d3/_revert', { version: 1 }).then(ok);
  times.push(await writeRound(annal, 'deeds', 3, 3));
  await annal.post('/deeds/_flush').then(ok);
  return times;
}

/** A deleted generation, a mounted one, and a log that is trimmed. */
async function writeAged(annal: Annal): Promise<string[]> {
  const settings = { number_of_shards: 2, number_of_replicas: 0 };
  await annal.put('/aged', { settings, mappings: MAPPINGS }).then(ok);
  const times = [await writeRound(annal, 'aged', 0, 20), await writeRound(annal, 'aged', 1, 20)];
  await annal.post('/aged/_history/_rollover').then(ok);
  await annal.delete('/.history-aged-000001').then(ok);
  times.push(await writeRound(annal, 'aged', 2, 20), await writeRound(annal, 'aged', 3, 20));
  const phases = {
    hot: { actions: { rollover: { max_docs: 30 } } },
    frozen: { actions: { searchable_snapshot: { snapshot_repository: 'vault' } } },
  };
  await annal.put('/_ilm/policy/archive', { policy: { phases } }).then(ok);
  await annal.put('/aged/_settings', { 'index.history.lifecycle.name': 'archive' }).then(ok);
  await eventually(async () => {
    if ((await annal.get('/_events?type=log_trimmed').then(ok)).events.length === 0)
      throw new Error('no trim yet');
  });
  return times;
}

async function writeStream(annal: Annal): Promise<void> {
  const template = {
    index_patterns: ['tides'],
    data_stream: {},
    template: { settings: { number_of_replicas: 0 } },
  };
  await annal.put('/_index_template/tides', template).then(ok);
  await annal.post('/tides/_doc', { '@timestamp': '2024-03-01T06:00:00Z', metres: 4.2 }).then(ok);
  await annal.post('/tides/_rollover').then(ok);
  await annal.post('/tides/_doc', { '@timestamp': '2024-03-01T18:30:00Z', metres: 3.9 }).then(ok);
}

function readsOf(index: string, times: string[]) {
  const nested = { nested: { path: 'parties', query: { term: { 'parties.role': 'agent' } } } };
  const query = {
    bool: { should: [{ match_phrase: { text: 'north quay' } }, { match: { text: 'boat' } }, nested] },
  };
  const aggs = { status: { terms: { field: 'status' } }, last: { max: { field: 'signed' } } };
  return [
    ...[index, `${index}::history`, ...times.map((time) => `${index}::${time}`)].map((target) => ({
      path: `/${target}/_search`,
      body: { query, aggs, size: 2 },
    })),
    { path: `/${index}/_doc/d3/_history` },
    { path: `/${index}/_doc/d11/_history` },
  ];
}

async function record(annal: Annal, reads: { path: string; body?: object }[]) {
  const recorded = [];
  for (const { path, body } of reads)
    recorded.push({ path, body, ...lastingPartOf(await annal.get(path, body)) });
  return recorded;
}

async function fill(annal: Annal) {
  await annal.put('/_snapshot/vault', { type: 'fs', settings: { location: 'vault' } }).then(ok);
  const aged = readsOf('aged', await writeAged(annal));
  await writeStream(annal);
  const deeds = readsOf('deeds', await writeDeeds(annal));
  const others = [{ path: '/tides/_search?sort=@timestamp' }, { path: '/current/_count' }];
  await annal
    .put('/_snapshot/vault/whole?wait_for_completion=true', { indices: 'deeds,aged,tides' })
    .then(ok);
  const inSnapshot = await record(annal, [...deeds, ...aged, ...others]);
  const checkpoints = {};
  for (const index of ['deeds', 'aged'])
    checkpoints[index] = await annal.get(`/${index}/_audit/checkpoint`).then(ok);
  // These stay in the log alone, since the server is killed before it flushes.
  await writeRound(annal, 'deeds', 4, 20);
  return { checkpoints, inSnapshot, inDirectory: await record(annal, [...deeds, ...aged, ...others]) };
}

async function main(name: string): Promise<void> {
  const fixture = join(__dirname, '../fixtures', name);
  if (existsSync(fixture))
    throw new Error('give the name of a new fixture; one that is stored never changes');
  const annal = await startAnnal({ repositories: true });
  try {
    const answers = await fill(annal);
    await annal.kill();
    mkdirSync(fixture);
    for (const part of ['log', 'indices'])
      cpSync(join(annal.directory, part), join(fixture, 'data', part), { recursive: true });
    cpSync(join(annal.repositories!, 'vault'), join(fixture, 'repositories/vault'), { recursive: true });
    writeFileSync(join(fixture, 'answers.json'), `${JSON.stringify(answers, null, 1)}\n`);
  } finally {
    await annal.close();
  }
}

main(process.argv[2] ?? '').catch((error) => {
  console.error(error);
  process.exit(1);
});
