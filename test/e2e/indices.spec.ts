import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Client as ElasticsearchClient } from '@elastic/elasticsearch';
import { Client as OpenSearchClient } from '@opensearch-project/opensearch';
import { startAnnal } from '../harness';

let annal;

beforeAll(async () => {
  annal = await startAnnal();
});

afterAll(() => annal.close());

/** Makes a request that must succeed, and gives the body of its answer. */
async function ok(request, body?) {
  const [method, path] = request.split(' ');
  const response = await annal.request(method, path, body);
  if (response.status >= 300) throw new Error(`${request} gave ${response.status}: ${response.text}`);
  return response.body;
}

async function refusal(request, body?) {
  const [method, path] = request.split(' ');
  const response = await annal.request(method, path, body);
  return `${response.status} ${response.body.error?.type}: ${response.body.error?.reason}`;
}

const actions = (...list) => ok('POST /_aliases', { actions: list });
const hits = async (target, query = '') => (await ok(`GET /${target}/_search?size=10000&${query}`)).hits.hits;
const ids = async (target, query?) => (await hits(target, query)).map((hit) => hit._id).sort();
const members = async (alias) => Object.keys(await ok(`GET /_alias/${alias}`)).sort();
const tick = (rest = {}) => ({ '@timestamp': '2031-04-05T06:00:00Z', ...rest });
const dayOf = (name) => /\d{4}\.\d\d\.\d\d/.exec(name)[0];

describe('an index', () => {
  it('is served to both official clients', async () => {
    for (const client of [
      new OpenSearchClient({ node: annal.url }),
      new ElasticsearchClient({ node: annal.url }),
    ]) {
      const info = await client.info();
      expect((info.body ?? info).version.distribution).toBe('opensearch');
      await client.indices.create({ index: 'visitor' });
      await client.indices.delete({ index: 'visitor' });
      await client.close();
    }
  });

  it('is created once for writers who race', async () => {
    await Promise.all([1, 2, 3, 4, 5].map((id) => ok(`PUT /raced/_doc/${id}`, { [`field${id}`]: id })));
    expect(Object.keys((await ok('GET /raced/_mapping')).raced.mappings.properties)).toHaveLength(5);
  });

  it('refuses what a block or closing forbids, and serves again afterwards', async () => {
    await ok('PUT /gated/_doc/1', {});
    await ok('PUT /gated/_block/write');
    expect(await refusal('PUT /gated/_doc/2', {})).toMatch(/^403 cluster_block_exception/);
    await ok('PUT /gated/_settings', { blocks: { write: null, read: true } });
    expect(await refusal('GET /gated/_doc/1')).toMatch(/^403 cluster_block_exception/);
    await ok('PUT /gated/_settings', { blocks: { read: false, read_only_allow_delete: true } });
    expect(await refusal('PUT /gated/_doc/2', {})).toMatch(/^429 cluster_block_exception/);
    await ok('PUT /gated/_settings', { 'index.blocks.read_only_allow_delete': null });
    await ok('POST /gated/_close');
    expect(await refusal('GET /gated/_search')).toMatch(/^400 index_closed_exception/);
    await ok('POST /gated/_open');
    expect(await ids('gated')).toEqual(['1']);
  });

  it('keeps its history through a forced merge', async () => {
    await ok('PUT /merged', { settings: { number_of_shards: 2 } });
    for (const step of [1, 2]) {
      await ok('PUT /merged/_doc/1', { step });
      await ok('POST /merged/_flush');
    }
    expect(await ok('POST /merged/_forcemerge?max_num_segments=1')).toEqual({
      _shards: { total: 4, successful: 2, failed: 0 },
    });
    expect(await ids('merged::history')).toEqual(['1', '1']);
  });

  it('is red until its shards have a node, and health waits for that', async () => {
    await ok('PUT /stalled?wait_for_active_shards=0', {
      settings: { number_of_replicas: 0, 'routing.allocation.enable': 'none' },
    });
    const late = await annal.get('/_cluster/health/stalled?wait_for_status=yellow&timeout=1ms');
    expect(late).toMatchObject({
      status: 408,
      body: { status: 'red', timed_out: true, unassigned_shards: 1 },
    });
    const waiting = ok('GET /_cluster/health/stalled?wait_for_status=green&wait_for_nodes=ge(1)');
    await ok('PUT /stalled/_settings', { 'routing.allocation.enable': 'all' });
    expect(await waiting).toMatchObject({ status: 'green', active_shards: 1 });
  });
});

describe('an alias', () => {
  beforeAll(async () => {
    await ok('PUT /_index_template/meters', { index_patterns: 'meter-*', data_stream: {} });
    for (const name of ['meter-gas', 'meter-water']) await ok(`PUT /_data_stream/${name}`);
    await ok('PUT /meter_book');
  });

  it('is added to data streams by name or wildcard, viewed, swapped and removed', async () => {
    await actions({ add: { index: 'meter-gas', alias: 'meters' } });
    expect(await ok('GET /meter-gas/_alias')).toEqual({ 'meter-gas': { aliases: { meters: {} } } });
    await actions(
      { remove: { index: 'meter-gas', alias: 'meters' } },
      { add: { index: 'meter-water', alias: 'meters' } },
    );
    expect(await members('meters')).toEqual(['meter-water']);
    await actions({ add: { index: 'meter-*', alias: 'meters' } });
    expect((await ok('GET /_alias'))['meter-gas']).toEqual({ aliases: { meters: {} } });
    await actions({ remove: { index: 'meter-*', alias: 'meters' } });
    expect((await annal.head('/_alias/meters')).status).toBe(404);
  });

  it('sends writes to its write data stream', async () => {
    await actions(
      { add: { index: 'meter-gas', alias: 'readings' } },
      { add: { index: 'meter-water', alias: 'readings', is_write_index: true } },
    );
    expect((await ok('POST /readings/_doc', tick()))._index).toBe('.ds-meter-water-000001');
  });

  it.each([
    [{ add: { index: 'meter*', alias: 'mixed' } }, /both indices and data streams/],
    [{ add: { index: 'meter-gas', alias: 'routed', routing: 'x' } }, /routing/],
    [{ add: { index: 'meter_book', alias: 'sifted', filter: { trem: {} } } }, /filter.*trem/],
    [{ add: { index: 'meter_book' } }, /\[alias\]/],
    [{ append: { index: 'meter_book', alias: 'a' } }, /append/],
  ])('is left as it was by a list with %j', async (invalid, reason) => {
    const before = await ok('GET /_alias');
    const answer = await refusal('POST /_aliases', {
      actions: [{ add: { index: 'meter_book', alias: 'fine' } }, invalid],
    });
    expect(answer).toMatch(/^400 /);
    expect(answer).toMatch(reason);
    expect(await ok('GET /_alias')).toEqual(before);
  });

  it('comes from components, templates and the request when an index is created', async () => {
    await ok('PUT /_component_template/shared', { template: { aliases: { ferries: {} } } });
    await ok('PUT /_index_template/ferry', {
      index_patterns: ['ferry-*'],
      composed_of: ['shared'],
      template: { aliases: { boats: {} } },
    });
    const { index } = await ok(`PUT /${encodeURIComponent('<ferry-{now/d}-000001>')}`, {
      aliases: { today: {} },
    });
    expect(index).toMatch(/^ferry-\d{4}\.\d\d\.\d\d-000001$/);
    expect((await ok('GET /_resolve/index/ferry-*')).indices).toEqual([
      { name: index, aliases: ['boats', 'ferries', 'today'], attributes: ['open'] },
    ]);
  });

  it('filters the present, the past and the history alike', async () => {
    const recent = new Date().toISOString();
    await ok('PUT /orders/_doc/1', { depot: 'north', at: recent });
    await ok('PUT /orders/_doc/stale', { depot: 'north', at: '2001-01-01T00:00:00Z' });
    const { _recorded_at: before } = await ok('PUT /orders/_doc/2', { depot: 'south', at: recent });
    await ok('PUT /orders/_doc/1', { depot: 'south', at: recent });
    await ok('PUT /orders/_doc/2', { depot: 'north', at: recent });
    const filter = {
      bool: { filter: [{ range: { at: { gte: 'now-1d/d' } } }, { term: { depot: 'north' } }] },
    };
    await actions({ add: { index: 'orders', alias: 'northern', filter } });
    expect(await ids('northern')).toEqual(['2']);
    expect(await ids('northern', `as_of=${before}`)).toEqual(['1']);
    expect(await ids('northern::history')).toEqual(['1', '2']);
  });

  it('routes writes and searches', async () => {
    await ok('PUT /lockers', { settings: { number_of_shards: 5 } });
    await actions(
      { add: { index: 'lockers', alias: 'left', routing: 'a' } },
      { add: { index: 'lockers', alias: 'crossed', index_routing: 'ab', search_routing: 'a' } },
    );
    await ok('PUT /left/_doc/1', {});
    await ok('PUT /crossed/_doc/2', {});
    expect((await ok('GET /lockers/_doc/2?routing=ab'))._routing).toBe('ab');
    expect([await ids('left'), await ids('crossed'), await ids('lockers')]).toEqual([
      ['1'],
      ['1'],
      ['1', '2'],
    ]);
  });
});

describe('a data stream', () => {
  beforeAll(async () => {
    await ok('PUT /_index_template/tides', {
      index_patterns: 'tide*',
      data_stream: {},
      template: { lifecycle: { data_retention: '90d' } },
    });
  });

  it('takes only new, stamped documents, and changes through its backing index', async () => {
    const { _index, _seq_no, _primary_term } = await ok('PUT /tides/_create/1', tick({ metres: 2 }));
    expect(await refusal('PUT /tides/_doc/1', tick())).toMatch(/^400 illegal_argument_exception/);
    expect(await refusal('POST /tides/_doc', { metres: 1 })).toMatch(/^400 mapper_parsing_exception/);
    await ok(
      `PUT /${_index}/_doc/1?if_seq_no=${_seq_no}&if_primary_term=${_primary_term}`,
      tick({ metres: 3 }),
    );
    expect((await hits('tides')).map((hit) => hit._source.metres)).toEqual([3]);
  });

  it('rolls over, outright or on conditions, and reports its figures', async () => {
    await ok('PUT /tide-east/_create/late', { '@timestamp': '2040-01-01' });
    await ok('POST /tide-east/_doc', tick());
    const conditions = {
      max_age: '30d',
      max_docs: 2,
      max_primary_shard_size: '1gb',
      max_primary_shard_docs: '9',
    };
    expect(await ok('POST /tide-east/_rollover', { conditions })).toEqual({
      acknowledged: true,
      shards_acknowledged: true,
      old_index: '.ds-tide-east-000001',
      new_index: '.ds-tide-east-000002',
      rolled_over: true,
      dry_run: false,
      conditions: {
        '[max_age: 30d]': false,
        '[max_docs: 2]': true,
        '[max_primary_shard_size: 1gb]': false,
        '[max_primary_shard_docs: 9]': false,
      },
    });
    await ok('POST /tide-east/_rollover');
    await ok('DELETE /.ds-tide-east-000001/_doc/late');
    expect((await ok('GET /_data_stream/tide-east')).data_streams).toMatchObject([
      { generation: 3, template: 'tides' },
    ]);
    const [figures] = (await ok('GET /_data_stream/tide-east/_stats')).data_streams;
    expect(figures).toMatchObject({ backing_indices: 3, maximum_timestamp: Date.UTC(2031, 3, 5, 6) });
    expect(figures.store_size_bytes).toBeGreaterThan(0);
  });

  it('has a retention of its own', async () => {
    const lifecycle = async () =>
      (await ok('GET /_data_stream/tide-west/_lifecycle')).data_streams[0].lifecycle;
    await ok('PUT /_data_stream/tide-west');
    expect(await lifecycle()).toEqual({ enabled: true, data_retention: '90d' });
    await ok('PUT /_data_stream/tide-west/_lifecycle', { data_retention: '7d' });
    expect(await refusal('PUT /_data_stream/tide-west/_lifecycle', { data_retention: 'soon' })).toMatch(
      /^400/,
    );
    expect(await lifecycle()).toEqual({ enabled: true, data_retention: '7d' });
    await ok('DELETE /_data_stream/tide-west/_lifecycle');
    expect(await lifecycle()).toBeUndefined();
  });

  it('is made of an alias, takes in an index, and is deleted with them', async () => {
    for (const index of ['harbour-1', 'harbour-0']) await ok(`PUT /${index}/_doc/${index}`, tick());
    await ok('PUT /harbour-1/_alias/tide-harbour');
    await ok('POST /_data_stream/_migrate/tide-harbour');
    await ok('POST /_data_stream/_modify', {
      actions: [{ add_backing_index: { data_stream: 'tide-harbour', index: 'harbour-0' } }],
    });
    expect(await ids('tide-harbour')).toEqual(['harbour-0', 'harbour-1']);
    await ok('DELETE /_data_stream/tide-harbour');
    expect((await annal.head('/harbour-0')).status).toBe(404);
  });
});

describe('rolling an alias over', () => {
  it('counts a dated name on, and keeps the old write index searchable', async () => {
    await ok(`PUT /${encodeURIComponent('<gate-{now/d}-000001>')}`, {
      aliases: { gates: { is_write_index: true } },
    });
    await ok('PUT /gates/_doc/1', {});
    const heldBack = await ok('POST /gates/_rollover', { conditions: { max_docs: 1, min_age: '1d' } });
    expect(heldBack).toMatchObject({
      rolled_over: false,
      conditions: { '[max_docs: 1]': true, '[min_age: 1d]': false },
    });
    expect(await ok('POST /gates/_rollover?dry_run', { conditions: { max_docs: 1 } })).toMatchObject({
      dry_run: true,
      rolled_over: false,
    });
    const { new_index: next } = await ok('POST /gates/_rollover?wait_for_active_shards=1&timeout=20s', {
      conditions: { max_docs: 1 },
    });
    expect(next).toBe(`gate-${dayOf(next)}-000002`);
    expect((await ok('PUT /gates/_doc/2', {}))._index).toBe(next);
    expect(await ids(encodeURIComponent('<gate-{now/d}-*>,<gate-{now/d-1d}-*>'))).toEqual(['1', '2']);
  });

  it('moves an alias with one index to a named index with its own settings, mappings and aliases', async () => {
    await ok('PUT /pier', { aliases: { piers: {} } });
    const mappings = { properties: { berth: { type: 'short' } } };
    await ok('POST /piers/_rollover/quay', {
      settings: { 'index.number_of_shards': 3 },
      mappings,
      aliases: { docks: {} },
    });
    expect(await members('piers')).toEqual(['quay']);
    expect((await ok('GET /quay')).quay).toMatchObject({
      mappings,
      aliases: { docks: {} },
      settings: { index: { number_of_shards: '3' } },
    });
  });

  it('must be bootstrapped, and the refusal of a write says how', async () => {
    const settings = { 'index.lifecycle.rollover_alias': 'cranes' };
    await ok('PUT /_index_template/cranes', { index_patterns: 'cranes-*', template: { settings } });
    const [, request, body] = /^400 .*: (PUT \S+) (\{.*\})$/.exec(await refusal('POST /cranes/_doc', {}));
    expect((await annal.head('/cranes')).status).toBe(404);
    await ok(request, body);
    expect((await ok('POST /cranes/_doc', {}))._index).toBe('cranes-000001');
  });
});

it('has the same metadata after being killed', async () => {
  await ok('PUT /_cluster/settings', { persistent: { search: { max_buckets: 99 } } });
  const paths = [
    '/_all?expand_wildcards=all',
    '/_alias',
    '/_index_template',
    '/_data_stream/*/_lifecycle',
    '/_cluster/settings',
    '/',
  ];
  const snapshot = () => Promise.all(paths.map((path) => ok(`GET ${path}`)));
  const before = await snapshot();
  await annal.kill();
  await annal.start();
  expect(await snapshot()).toEqual(before);
});

it('sweeps away the unfinished copies of shards that it no longer has, and nothing else', async () => {
  const files = ['gone/0/incoming/commit', 'gone/1/copy.partial', 'gone/2/a.segment', 'notes/2026/plan.txt'];
  const paths = files.map((file) => join(annal.directory, 'indices', file));
  for (const path of paths) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, '');
  }
  await annal.restart();
  expect(paths.map(existsSync)).toEqual([false, false, false, true]);
});

it('loses no write, and shows readers one side, through fifty rollovers and swaps', async () => {
  const [ROUNDS, SIDES] = [50, ['side-a', 'side-b']];
  await ok('PUT /feed-000001', { aliases: { feed: { is_write_index: true } } });
  for (const side of SIDES) await ok(`PUT /${side}/_doc/marker`, {});
  await actions({ add: { index: SIDES[0], alias: 'front' } });

  let running = true;
  const acknowledged = [];
  const markersSeen = new Set();
  const write = async (writer) => {
    for (let n = 0; running; n++) {
      const { _index, _id } = await ok(`PUT /${n % 2 ? 'feed' : 'front'}/_doc/${writer}-${n}`, {});
      acknowledged.push(`${_index}/${_id}`);
    }
  };
  const read = async () => {
    while (running) markersSeen.add((await hits('front', 'q=_id:marker')).map((hit) => hit._index).join());
  };
  const change = async () => {
    for (let round = 0; round < ROUNDS; round++) {
      await ok('POST /feed/_rollover');
      await actions(
        { remove: { index: SIDES[round % 2], alias: 'front' } },
        { add: { index: SIDES[(round + 1) % 2], alias: 'front' } },
      );
    }
  };
  await Promise.all([write('x'), write('y'), read(), change().finally(() => (running = false))]);

  const stored = (await hits('feed,side-*'))
    .filter((hit) => hit._id !== 'marker')
    .map((hit) => `${hit._index}/${hit._id}`);
  expect(stored.sort()).toEqual(acknowledged.sort());
  expect([...markersSeen].sort()).toEqual(SIDES);
  expect(await members('feed')).toHaveLength(ROUNDS + 1);
});
