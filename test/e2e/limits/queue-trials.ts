import { createConnection } from 'node:net';
import { type Annal, eventually, startAnnal } from '../../harness';
import { failedSearch, firstRefusal, HEAP_CAP, MB, times, type Trials, whileNatsIsPaused } from './trial';

/** Sends documents of 4 MB until one is refused, and checks that exactly the acknowledged ones are kept. */
async function pileUpWrites(annal: Annal, count: number) {
  await annal.put('/piled', { mappings: { enabled: false } });
  await annal.put('/bystander');
  const source = Buffer.from(JSON.stringify({ text: 'x'.repeat(4 * MB) }));
  let answers;
  const refusal = await whileNatsIsPaused(annal, async () => {
    answers = times(count, () => annal.post('/piled/_doc', source));
    const first = await firstRefusal(answers);
    expect((await annal.post('/bystander/_count', {})).status).toBe(200);
    return first;
  });
  const acknowledged = (await Promise.all(answers)).filter(({ status }) => status === 201);
  expect((await annal.get('/piled/_count')).body.count).toBe(acknowledged.length);
  await annal.delete('/piled');
  return refusal;
}

/** On a server of its own, since under this heap cap the gateway would refuse long before the shard. */
async function fillShardQueue() {
  const generous = await startAnnal({ args: ['--set', 'http.max_in_flight_size=1gb'], nodeArgs: [HEAP_CAP] });
  try {
    return await pileUpWrites(generous, 19);
  } finally {
    await generous.close();
  }
}

/** One change waits for the log. Those behind it share its connection, and will fail with no need of the log. */
async function fillMetadataQueue(annal: Annal) {
  const waiting = async () => (await annal.get('/_cluster/health')).body.number_of_pending_tasks;
  const line = (request) => `${request} HTTP/1.1\r\nHost: localhost\r\n\r\n`;
  const { hostname, port } = new URL(annal.url);
  const socket = createConnection(Number(port), hostname).resume();
  const refusal = await whileNatsIsPaused(annal, async () => {
    socket.write(line('PUT /notes/_alias/queued'));
    await eventually(async () => expect(await waiting()).toBe(1));
    socket.write(line('DELETE /_template/absent').repeat(9999));
    await eventually(async () => expect(await waiting()).toBe(10_000));
    return annal.put('/notes/_alias/refused');
  });
  await eventually(async () => expect(await waiting()).toBe(0));
  socket.destroy();
  return refusal;
}

async function fillSearchQueue(annal: Annal) {
  const searches = '{}\n{"size":0}\n'.repeat(2000);
  return failedSearch(await annal.post('/notes/_msearch?max_concurrent_searches=2000', searches));
}

async function submitAsyncSearches(annal: Annal) {
  let answers;
  const refusal = await whileNatsIsPaused(annal, () => {
    answers = times(101, () => annal.post('/notes/_async_search?size=0&wait_for_completion_timeout=1m'));
    return firstRefusal(answers);
  });
  expect((await Promise.all(answers)).filter(({ status }) => status === 200)).toHaveLength(100);
  return refusal;
}

export const MAX_OPEN_CONTEXTS = 120;

async function openScrolls(annal: Annal) {
  const open = () => annal.post('/notes/_search?scroll=1m&size=1');
  const answers = await Promise.all(times(MAX_OPEN_CONTEXTS + 20, open));
  expect(answers.filter(({ status }) => status === 200)).toHaveLength(MAX_OPEN_CONTEXTS);
  const refusal = await open();
  expect((await annal.post('/notes/_pit?keep_alive=1m')).status).toBe(refusal.status);
  await annal.delete('/_search/scroll/_all');
  return refusal;
}

/** The limits on how much may be going on at once. */
export const QUEUE_TRIALS: Trials = {
  'Memory of the bodies in flight on a gateway': [
    ['http.max_in_flight_size', (annal) => pileUpWrites(annal, 10)],
  ],
  'Writes waiting for a shard': [['queue of writes is at its limit of 67108864', fillShardQueue]],
  'Metadata changes waiting': [['limit of 10000', fillMetadataQueue]],
  'Shard searches on a node': [['queue of searches is at its limit of 1000', fillSearchQueue]],
  'Running async searches on a gateway': [['limit of 100 running async searches', submitAsyncSearches]],
  'Open scrolls, points in time and async searches': [['search.max_open_contexts', openScrolls]],
};
