import { type Annal, startAnnal } from '../../harness';
import { MB, times } from './trial';

const HEAP_MB = 160;
const IN_FLIGHT_MB = 8;
const WRITERS = 40;
const DOCUMENTS_OF_A_BULK = 100;
/** With this, a bulk takes a quarter of the memory for requests in flight, so 4 of the 40 writers fit. */
const PADDING = 'x'.repeat(6500);
/** Of acknowledged sources. Were they held in memory, the server would die. */
const GOAL_BYTES = 1.25 * HEAP_MB * MB;
let annal: Annal;

beforeAll(async () => {
  annal = await startAnnal({
    args: ['--set', `http.max_in_flight_size=${IN_FLIGHT_MB}mb`],
    nodeArgs: [`--max-old-space-size=${HEAP_MB}`],
  });
  await annal.put('/flood', { mappings: { dynamic: false, properties: { bulk: { type: 'long' } } } });
});

afterAll(() => annal.close());

const bulkOf = (number) =>
  `{"index":{}}\n{"bulk":${number},"text":"${PADDING}"}\n`.repeat(DOCUMENTS_OF_A_BULK);

async function keptByBulk() {
  const aggs = { bulks: { terms: { field: 'bulk', size: 10_000 } } };
  const { body } = await annal.post('/flood/_search', { size: 0, aggs });
  return new Map(body.aggregations.bulks.buckets.map(({ key, doc_count }) => [key, doc_count]));
}

it('gives 429s to writers at ten times its capacity, stays in its heap, and keeps what it acknowledged', async () => {
  const acknowledged = new Map();
  const statuses = new Set();
  let bulks = 0;
  const send = async () => {
    const number = bulks++;
    const { status, body } = await annal.post('/flood/_bulk', bulkOf(number));
    statuses.add(status);
    const stored = body.items?.filter(({ index }) => index.status === 201).length;
    if (stored) acknowledged.set(number, stored);
  };
  const isDone = () => acknowledged.size * DOCUMENTS_OF_A_BULK * PADDING.length >= GOAL_BYTES;
  const writer = async () => {
    while (!isDone()) await send();
  };
  const reader = async () => {
    while (!isDone()) expect((await annal.post('/flood/_count', {})).status).toBe(200);
  };
  await Promise.all([...times(WRITERS, writer), reader()]);
  expect([...statuses].sort()).toEqual([200, 429]);

  await annal.kill();
  await annal.start();
  expect(await keptByBulk()).toEqual(acknowledged);
  expect((await annal.post('/flood/_bulk', bulkOf(bulks))).body.errors).toBe(false);
});
