import { type Annal, residentBytesOf, startAnnal } from '../../harness';
import { MB, times } from './trial';

const WRITERS = 40;
const DOCUMENTS_OF_A_BULK = 20;
/** With this, a bulk takes a quarter of the memory for requests in flight, so 4 of the 40 writers fit. */
const PADDING = 'x'.repeat(32_000);
const SETTINGS = [
  'http.max_in_flight_size=8mb',
  'indices.memory.index_buffer_size=8mb',
  'indices.cache.size=8mb',
];
const WARM_UP_BYTES = 50 * MB;
const FLOOD_BYTES = 100 * MB;

const bulks = times(WRITERS, (writer) =>
  Buffer.from(`{"index":{}}\n{"writer":${writer},"text":"${PADDING}"}\n`.repeat(DOCUMENTS_OF_A_BULK)),
);
const acknowledged = new Map();
const statuses = new Set();
let annal: Annal;

beforeAll(async () => {
  const args = SETTINGS.flatMap((setting) => ['--set', setting]);
  annal = await startAnnal({ args, nodeArgs: ['--max-old-space-size=128'] });
  await annal.put('/flood', { mappings: { dynamic: false, properties: { writer: { type: 'long' } } } });
});

afterAll(() => annal.close());

/** Gives the bytes that were acknowledged. */
async function write(bulk, writer) {
  const { status, body } = await annal.post('/flood/_bulk', bulk);
  statuses.add(status);
  const stored = body.items?.filter(({ index }) => index.status === 201).length ?? 0;
  if (stored > 0) acknowledged.set(writer, stored + (acknowledged.get(writer) ?? 0));
  return stored * PADDING.length;
}

/** All the writers send at once, beside a reader, until that many bytes are acknowledged. */
async function flood(bytes) {
  while (bytes > 0) {
    const [written, read] = await Promise.all([
      Promise.all(bulks.map(write)),
      annal.post('/flood/_count', {}),
    ]);
    expect(read.status).toBe(200);
    for (const part of written) bytes -= part;
  }
}

async function keptByWriter() {
  const aggs = { writers: { terms: { field: 'writer', size: WRITERS } } };
  const { body } = await annal.post('/flood/_search', { size: 0, aggs });
  return new Map(body.aggregations.writers.buckets.map(({ key, doc_count }) => [key, doc_count]));
}

it('gives 429s to writers at ten times its capacity, does not grow, and keeps all that it acknowledged', async () => {
  await flood(WARM_UP_BYTES);
  const warm = residentBytesOf(annal.pid);
  await flood(FLOOD_BYTES);
  // Had it held on to the sources, or to the refused bodies, it would have grown by more.
  expect(residentBytesOf(annal.pid) - warm).toBeLessThan(FLOOD_BYTES);
  expect([...statuses].sort()).toEqual([200, 429]);

  await annal.kill();
  await annal.start();
  expect(await keptByWriter()).toEqual(acknowledged);
  expect(await write(bulks[0], 0)).toBeGreaterThan(0);
}, 180_000);
