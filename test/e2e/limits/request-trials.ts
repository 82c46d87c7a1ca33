import { createConnection } from 'node:net';
import { text } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { type Annal, startAnnal } from '../../harness';
import { failedSearch, HEAP_CAP, MB, storing, times, type Trials } from './trial';

/** On a server of its own, since so short a time would cut off the large bodies of other trials. */
async function stallInTheBody() {
  const impatient = await startAnnal({ args: ['--set', 'http.max_arrival_time=1s'], nodeArgs: [HEAP_CAP] });
  try {
    const { hostname, port } = new URL(impatient.url);
    const socket = createConnection(Number(port), hostname);
    socket.write('POST /_search HTTP/1.1\r\nHost: localhost\r\nContent-Length: 2\r\n\r\n{');
    const answer = await text(socket);
    expect((await impatient.get('/_search')).status).toBe(200);
    return { status: Number(answer.split(' ')[1]), text: answer };
  } finally {
    await impatient.close();
  }
}

async function startSlowCopies(annal: Annal) {
  await annal.put('/copies');
  const copy = () =>
    annal.post('/_reindex?wait_for_completion=false&requests_per_second=0.001', {
      source: { index: 'notes', size: 1 },
      dest: { index: 'copies' },
    });
  const started = await Promise.all(times(100, copy));
  expect(started.filter(({ status }) => status !== 200)).toEqual([]);
  const refusal = await copy();
  await annal.post('/_tasks/_cancel?actions=*reindex');
  return refusal;
}

async function openFeeds(annal: Annal) {
  const ending = new AbortController();
  const options = { headers: { accept: 'text/event-stream' }, signal: ending.signal };
  try {
    const feeds = await Promise.all(times(256, () => fetch(`${annal.url}/notes/_changes`, options)));
    expect(feeds.filter(({ ok }) => !ok)).toEqual([]);
    return await annal.get('/notes/_changes');
  } finally {
    ending.abort();
  }
}

export const REQUEST_TRIALS: Trials = {
  'A body, also after decompression': [
    ['http.max_content_length', storing(Buffer.alloc(101 * MB, ' '))],
    [
      'http.max_content_length',
      (annal) => annal.post('/_bulk', gzipSync(Buffer.alloc(101 * MB)), { 'content-encoding': 'gzip' }),
    ],
  ],
  'Memory of one body': [
    ['http.max_in_flight_size', (annal) => annal.post('/notes/_bulk', '{"index":{}}\n{}\n'.repeat(500_000))],
  ],
  'A YAML body': [
    ['131072', (annal) => annal.post('/_search', '#'.repeat(MB), { 'content-type': 'application/yaml' })],
  ],
  'An answer in YAML': [['1048576', (annal) => annal.get('/large/_doc/0?format=yaml')]],
  'URL and headers': [
    ['128kb', (annal) => annal.get(`/notes/_search?q=${'a'.repeat(128 * 1024)}`)],
    ['128kb', (annal) => annal.get('/', undefined, { padding: 'a'.repeat(MB) })],
  ],
  'Time for a request to arrive': [['http.max_arrival_time', stallInTheBody]],
  'JSON nesting': [['500', storing(`{"a":${'['.repeat(100_000)}`)]],
  "Sources in one shard's answer, or in a multi-search's": [
    [
      'ask for fewer',
      async (annal) => failedSearch(await annal.post('/large/_msearch', '{}\n{}\n'.repeat(50))),
    ],
    ['ask for fewer', (annal) => annal.post('/large/_search', { aggs: { all: repeatedHits() } })],
  ],
  'Names and patterns in a list of indices': [
    [
      '10000',
      async (annal) =>
        failedSearch(await annal.bulk('/_msearch', [{ index: times(10_001, () => 'n*') }, {}])),
    ],
  ],
  'Documents of a multi-get': [
    ['65536', (annal) => annal.post('/notes/_mget', { ids: times(65_537, String) })],
  ],
  'Searches of a multi-search': [['10000', (annal) => annal.post('/_msearch', '{}\n{}\n'.repeat(10_001))]],
  'Background tasks on a gateway': [['limit of 100 background tasks', startSlowCopies]],
  'Open change feeds on a gateway': [['changes.max_open_feeds', openFeeds]],
};

function repeatedHits() {
  return { filters: { filters: times(200, () => ({ match_all: {} })) }, aggs: { hits: { top_hits: {} } } };
}
