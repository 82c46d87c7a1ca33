import { Client as ElasticsearchClient } from '@elastic/elasticsearch';
import { Client as OpenSearchClient } from '@opensearch-project/opensearch';
import { type Annal, eventually, startAnnal } from '../harness';
import { register, takeSnapshot } from '../harness/snapshots';

let annal: Annal;

beforeAll(async () => {
  annal = await startAnnal({ repositories: true });
});
afterAll(() => annal.close());

const numbers = (count: number) => Array.from({ length: count }, (_, n) => n);
const idsOf = (response) => response.body.hits.hits.map(({ _id }) => _id);
const sourcesOf = (response) => response.body.hits.hits.map(({ _source }) => _source);

/** Three shards of documents `{n, colour, text}`, whose id is `n`. */
async function fill(index: string, count: number) {
  const properties = { n: { type: 'long' }, colour: { type: 'keyword' }, text: { type: 'text' } };
  await annal.put(`/${index}`, { settings: { number_of_shards: 3 }, mappings: { properties } });
  const sourceOf = (n) => ({
    n,
    colour: n % 3 === 0 ? 'red' : 'blue',
    text: n % 4 === 0 ? 'rare word' : 'plain word',
  });
  await annal.bulk(
    `/${index}/_bulk`,
    numbers(count).flatMap((n) => [{ index: { _id: String(n) } }, sourceOf(n)]),
  );
}

describe('a search of several shards', () => {
  beforeAll(() => fill('paints', 12));

  test('skips the shards whose bounds rule the query out, unless an aggregation reads them whole', async () => {
    const search = async (gte, aggs?) => {
      const query = { bool: { filter: { range: { n: { gte } } } } };
      const { body } = await annal.post('/paints/_search?pre_filter_shard_size=1', { query, aggs });
      return [body._shards.skipped, body._shards.successful, body.hits.total.value];
    };
    expect(await search(0)).toEqual([0, 3, 12]);
    expect(await search(11)).toEqual([2, 3, 1]);
    expect(await search(12)).toEqual([2, 3, 0]);
    expect(await search(11, { all: { global: {} } })).toEqual([0, 3, 1]);
    expect(await search(11, { all: { terms: { field: 'colour', min_doc_count: 0 } } })).toEqual([0, 3, 1]);
  });

  test('is counted under the groups that it names', async () => {
    await annal.post('/paints/_search', { size: 0, stats: ['shop', 'shed'] });
    await annal.get('/paints/_search?size=0&stats=shop,till');
    const { groups } = (await annal.get('/paints/_stats/search?groups=sh*')).body._all.total.search;
    expect(Object.keys(groups)).toEqual(['shed', 'shop']);
    expect([groups.shed.query_total, groups.shop.query_total]).toEqual([3, 6]);
    expect((await annal.get('/paints/_stats/search')).body._all.total.search.groups).toBeUndefined();
  });

  test('keeps to the limits that an operator sets', async () => {
    const statusOf = async (body) => (await annal.post('/paints/_search', body)).status;
    const allowExpensive = (value) =>
      annal.put('/_cluster/settings', { transient: { 'search.allow_expensive_queries': value } });
    const wildcard = { query: { wildcard: { colour: '*d' } } };
    await allowExpensive(false);
    expect([await statusOf(wildcard), await statusOf({ query: { range: { n: { gt: 1 } } } })]).toEqual([
      400, 200,
    ]);
    await allowExpensive(null);
    expect(await statusOf(wildcard)).toBe(200);

    const all = { match_all: {} };
    const matrix = { aggs: { pairs: { adjacency_matrix: { filters: { a: all, b: all, c: all } } } } };
    expect(await statusOf(matrix)).toBe(200);
    await annal.put('/paints/_settings', { 'index.max_adjacency_matrix_filters': 2 });
    expect(await statusOf(matrix)).toBe(400);
  });

  test('merges pages, totals and buckets', async () => {
    const response = await annal.post('/paints/_search?sort=n:desc&from=1&size=3&batched_reduce_size=2', {
      post_filter: { term: { colour: 'blue' } },
      aggs: {
        colours: { terms: { field: 'colour' }, aggs: { first: { top_hits: { size: 1, sort: 'n' } } } },
      },
    });
    expect(idsOf(response)).toEqual(['10', '8', '7']);
    expect(response.body.hits.total).toEqual({ value: 8, relation: 'eq' });
    expect(response.body.aggregations.colours.buckets).toMatchObject([
      { key: 'blue', doc_count: 8, first: { hits: { hits: [{ _id: '1' }] } } },
      { key: 'red', doc_count: 4, first: { hits: { hits: [{ _id: '0' }] } } },
    ]);
  });

  test('scores like documents alike only with dfs_query_then_fetch', async () => {
    const scoresOf = async (type) => {
      const { body } = await annal.get(`/paints/_search?q=text:word&size=12&search_type=${type}`);
      return new Set(body.hits.hits.map(({ _score }) => _score));
    };
    expect((await scoresOf('query_then_fetch')).size).toBeGreaterThan(1);
    expect((await scoresOf('dfs_query_then_fetch')).size).toBe(1);
  });

  test('gives collapsed hits their inner hits', async () => {
    const collapse = { field: 'colour', inner_hits: { name: 'last', size: 1, sort: { n: 'desc' } } };
    const { body } = await annal.post('/paints/_search', { collapse, sort: 'n' });
    expect(body.hits.hits).toMatchObject([
      {
        _id: '0',
        fields: { colour: ['red'] },
        inner_hits: { last: { hits: { total: { value: 4 }, hits: [{ _id: '9' }] } } },
      },
      {
        _id: '1',
        fields: { colour: ['blue'] },
        inner_hits: { last: { hits: { total: { value: 8 }, hits: [{ _id: '11' }] } } },
      },
    ]);
  });

  test('reports the shards that fail, or fails if it may not do without them', async () => {
    await annal.put('/paints-bare');
    const partial = await annal.get('/paints*/_search?sort=n&size=1');
    expect(partial.body._shards).toMatchObject({
      total: 4,
      successful: 3,
      failed: 1,
      failures: [{ index: 'paints-bare' }],
    });
    const whole = await annal.get('/paints*/_search?sort=n&allow_partial_search_results=false');
    expect(whole).toMatchObject({
      status: 400,
      body: { error: { root_cause: [{ type: 'query_shard_exception' }] } },
    });
  });

  test('answers each search of _msearch alone', async () => {
    const { body } = await annal.bulk('/paints/_msearch', [
      {},
      { size: 0 },
      { index: 'absent' },
      {},
      '',
      { from: 11 },
    ]);
    expect(body.responses).toMatchObject([
      { status: 200, hits: { total: { value: 12 } } },
      { status: 404 },
      { hits: { hits: [{}] } },
    ]);
  });

  test('runs asynchronously, and keeps its result until that is deleted', async () => {
    const aggs = { sum: { sum: { field: 'n' } } };
    const quick = await annal.post('/paints/_async_search?wait_for_completion_timeout=20s', { aggs });
    expect(quick.body).toMatchObject({
      is_running: false,
      response: { aggregations: { sum: { value: 66 } } },
    });
    expect(quick.body.id).toBeUndefined();

    const { id } = (
      await annal.post('/paints/_async_search?wait_for_completion_timeout=0&keep_on_completion', { aggs })
    ).body;
    const done = await annal.get(`/_async_search/${id}?wait_for_completion_timeout=20s&typed_keys`);
    expect(done.body).toMatchObject({
      is_partial: false,
      response: { aggregations: { 'sum#sum': { value: 66 } } },
    });
    expect((await annal.get(`/_async_search/status/${id}`)).body).toMatchObject({
      completion_status: 200,
      _shards: { successful: 3 },
    });
    await annal.delete(`/_async_search/${id}`);
    expect((await annal.get(`/_async_search/${id}`)).status).toBe(404);
  });
});

test('the past is searched as it was, terms lookups included', async () => {
  await annal.put('/teams/_doc/support', { members: ['ada'] });
  const { _recorded_at: then } = (await annal.put('/tickets/_doc/1', { owner: 'ada' })).body;
  await annal.put('/teams/_doc/support', { members: ['bo'] });
  await annal.delete('/tickets/_doc/1');

  const query = { terms: { owner: { index: 'teams', id: 'support', path: 'members' } } };
  expect((await annal.post('/tickets/_count', {})).body.count).toBe(0);
  expect(sourcesOf(await annal.post(`/tickets::${then}/_search`, { query }))).toEqual([{ owner: 'ada' }]);
  const [written, deleted] = (await annal.get('/tickets::history/_search')).body.hits.hits;
  expect(written).toMatchObject({
    _version: 1,
    _op: 'index',
    _recorded_at: then,
    _superseded_at: deleted._recorded_at,
  });
  expect(deleted).toMatchObject({ _version: 2, _op: 'delete', _superseded_at: null });
  expect(deleted).not.toHaveProperty('_source');
});

describe('long reads', () => {
  const next = (id) => annal.post('/_search/scroll', { scroll_id: id, scroll: '1m' });

  test('go on across a crash and merges, with no gap or repeat, while every document changes', async () => {
    await fill('ledger', 40);
    const pit = { id: (await annal.post('/ledger/_pit?keep_alive=5m')).body.id };
    const stored = await annal.post(
      '/ledger/_async_search?keep_on_completion&wait_for_completion_timeout=20s',
      {},
    );
    const search = { pit, size: 8, sort: 'colour' };
    let scrolled = await annal.post('/ledger/_search?scroll=5m', { size: 8, sort: '_doc' });
    let paged = await annal.post('/_search', search);
    const seen = { scroll: [], pit: [] };
    for (const round of numbers(5)) {
      seen.scroll.push(...sourcesOf(scrolled));
      seen.pit.push(...sourcesOf(paged));
      await annal.bulk(
        '/ledger/_bulk',
        numbers(41).flatMap((n) => [{ index: { _id: String(n) } }, { n: -1 }]),
      );
      if (round === 1) await annal.post('/ledger/_forcemerge?max_num_segments=1');
      if (round === 2) await annal.kill().then(() => annal.start());
      scrolled = await next(scrolled.body._scroll_id);
      paged = await annal.post('/_search', { ...search, search_after: paged.body.hits.hits.at(-1).sort });
    }
    expect([idsOf(scrolled), idsOf(paged)]).toEqual([[], []]);
    for (const sources of Object.values(seen))
      expect(sources.map(({ n }) => n).sort((a, b) => a - b)).toEqual(numbers(40));
    expect((await annal.get('/_search/point_in_time/_all')).body.pits).toMatchObject([{ pit_id: pit.id }]);
    expect((await annal.get(`/_async_search/${stored.body.id}`)).body.response.hits.total.value).toBe(40);

    expect((await annal.delete('/_pit', pit)).status).toBe(200);
    expect((await annal.post('/_search', search)).status).toBe(404);
  });

  test('move on for a client that resends its first id, and repeat a page whose response was lost', async () => {
    await fill('queue', 5);
    const first = (await annal.post('/queue/_search?scroll=1m', { size: 1, sort: 'n' })).body._scroll_id;
    expect(idsOf(await next(first))).toEqual(['1']);
    const third = await next(first);
    expect(idsOf(third)).toEqual(['2']);
    expect(idsOf(await next(third.body._scroll_id))).toEqual(['3']);
    expect(idsOf(await next(third.body._scroll_id))).toEqual(['3']);

    expect((await annal.delete(`/_search/scroll/${first}`)).body).toEqual({ succeeded: true, num_freed: 3 });
    expect((await next(first)).body.error.root_cause[0].type).toBe('search_context_missing_exception');
  });

  test('in the background show partial results, can be cancelled, and are taken up again after a restart', async () => {
    // A search waits for a shard that is being restored, where it would soon give up on one that has no node.
    await register(annal, 'slow', { max_restore_bytes_per_sec: '1b' });
    await takeSnapshot(annal, 'slow/s', 'queue');
    await annal.post('/_snapshot/slow/s/_restore', {
      rename_pattern: '.+',
      rename_replacement: 'queue-stuck',
    });
    const path = '/queue*/_async_search?wait_for_completion_timeout=0&allow_partial_search_results=false';
    const [kept, dropped] = [(await annal.post(path, {})).body.id, (await annal.post(path, {})).body.id];
    const partial = {
      is_running: true,
      is_partial: true,
      response: { hits: { total: { value: 5, relation: 'gte' } } },
    };
    await eventually(async () =>
      expect((await annal.get(`/_async_search/${kept}`)).body).toMatchObject(partial),
    );

    const tasks = async () => (await annal.get('/_tasks?detailed&actions=*search')).text;
    expect(await tasks()).toContain(dropped);
    await annal.delete(`/_async_search/${dropped}`);
    await eventually(async () => expect(await tasks()).not.toContain(dropped));

    // The downloads that are running keep their throttle until the restart.
    await register(annal, 'slow');
    await annal.restart();
    const { body } = await annal.get(`/_async_search/${kept}?wait_for_completion_timeout=20s`);
    expect(body).toMatchObject({
      is_partial: false,
      response: { hits: { total: { value: 10, relation: 'eq' } } },
    });
  });

  test('expire', async () => {
    const { pit_id: id } = (await annal.post('/queue/_search/point_in_time?keep_alive=50ms')).body;
    await eventually(async () =>
      expect((await annal.get('/_search/point_in_time/_all')).body.pits).toEqual([]),
    );
    expect((await annal.post('/_search', { pit: { id } })).status).toBe(404);
  });
});

test.each([
  ['opensearch', OpenSearchClient],
  ['elasticsearch', ElasticsearchClient],
])('the %s client loads and reads an index with its helpers', async (index, Client) => {
  const client = new Client({ node: annal.url });
  const datasource = numbers(250).map((n) => ({ n }));
  const onDocument = ({ n }) => ({ index: { _index: index, _id: String(n) } });
  const loaded = await client.helpers.bulk({
    datasource,
    onDocument,
    flushBytes: 4000,
    refreshOnCompletion: index,
  });
  expect(loaded).toMatchObject({ successful: 250, failed: 0 });

  const read = [];
  for await (const document of client.helpers.scrollDocuments({ index, body: { size: 60, sort: ['n'] } }))
    read.push(document);
  expect(read).toEqual(datasource);
  const query = { range: { n: { gte: 248 } } };
  expect(await client.helpers.search({ index, body: { query } })).toMatchObject([{ n: 248 }, { n: 249 }]);
  await client.close();
});
