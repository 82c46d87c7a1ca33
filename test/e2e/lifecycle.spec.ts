import { eventually, startAnnal } from '../harness';

let annal;

beforeAll(async () => {
  annal = await startAnnal({ args: ['--set', 'node.attr.shelf=low'] });
});

afterAll(() => annal.close());

async function putPolicy(name, phases) {
  expect((await annal.put(`/_ilm/policy/${name}`, { policy: { phases } })).body).toEqual({
    acknowledged: true,
  });
}

async function bootstrap(name, phases, { shards = 1, first = `${name}-000001` } = {}) {
  await putPolicy(name, phases);
  const settings = { 'lifecycle.name': name, 'lifecycle.rollover_alias': name, number_of_shards: shards };
  await annal.put(`/_index_template/${name}`, { index_patterns: [`${name}-*`], template: { settings } });
  await annal.put(`/${encodeURIComponent(first)}`, { aliases: { [name]: { is_write_index: true } } });
}

const explain = async (name) => Object.values((await annal.get(`/${name}/_ilm/explain`)).body.indices)[0];
const reaches = (name, expected) =>
  eventually(async () => expect(await explain(name)).toMatchObject(expected));
const cat = async (path) => (await annal.get(`/_cat/${path}&format=json`)).body;

async function write(name, count) {
  const lines = Array.from({ length: count }, (_, n) => [{ create: {} }, { '@timestamp': Date.now(), n }]);
  expect((await annal.bulk(`/${name}/_bulk`, lines.flat())).body.errors).toBe(false);
}

describe('lifecycle', () => {
  it('keeps policies with versions and users, and an invalid one changes nothing', async () => {
    const phases = { delete: { min_age: '30d', actions: { delete: {} } } };
    await putPolicy('kept', { warm: { actions: {} } });
    await putPolicy('kept', phases);
    await putPolicy('kept', phases);
    const invalid = await annal.put('/_ilm/policy/kept', {
      policy: { phases: { ...phases, cold: { actions: { shrink: {} } } } },
    });
    expect([invalid.status, invalid.body.error.reason]).toEqual([400, expect.stringContaining('[shrink]')]);
    expect((await annal.put('/_ilm/policy/_kept', { policy: { phases } })).status).toBe(400);
    await annal.put('/ledger', { settings: { 'lifecycle.name': 'kept' } });
    const { kept } = (await annal.get('/_ilm/policy/kept')).body;
    expect(kept).toMatchObject({ version: 2, policy: { phases }, in_use_by: { indices: ['ledger'] } });
    expect((await annal.delete('/_ilm/policy/kept')).status).toBe(400);
    expect((await annal.post('/ledger/_ilm/remove')).body).toEqual({
      has_failures: false,
      failed_indexes: [],
    });
    expect(await explain('ledger')).toEqual({ index: 'ledger', managed: false });
    expect((await annal.delete('/_ilm/policy/kept')).status).toBe(200);
    expect((await annal.get('/_ilm/policy/kept')).status).toBe(404);
  });

  it('rolls over before the next bulk can overfill a generation', async () => {
    await bootstrap('tides', { hot: { actions: { rollover: { max_docs: 1000 } } } });
    for (let bulk = 0; bulk < 35; bulk++) await write('tides', 100);
    expect((await cat('indices/tides-*?s=index')).map((row) => row['docs.count'])).toEqual([
      '1000',
      '1000',
      '1000',
      '500',
    ]);
  });

  it('does so with several shards and writers, and names with date math', async () => {
    await bootstrap(
      'winds',
      { hot: { actions: { rollover: { max_docs: 1000 } } } },
      { shards: 3, first: '<winds-{now/y{yyyy}}-1>' },
    );
    const writer = async () => {
      for (let bulk = 0; bulk < 12; bulk++) await write('winds', 100);
    };
    await Promise.all([writer(), writer()]);
    const rows = await cat('indices/winds-*?s=index');
    expect(rows.map(({ index }) => index)).toContainEqual(expect.stringMatching(/^winds-\d{4}-000003$/));
    expect(Math.max(...rows.map((row) => Number(row['docs.count'])))).toBeLessThanOrEqual(1200);
    expect((await annal.get('/winds/_count')).body.count).toBe(2400);
  });

  it('stops and starts, moves a step, and retries a failed one', async () => {
    await putPolicy('manual', {
      hot: { actions: { rollover: { max_docs: 5 } } },
      cold: { min_age: '9d', actions: {} },
    });
    await annal.post('/_ilm/stop');
    await annal.put('/manual-1', { settings: { 'lifecycle.name': 'manual' }, aliases: { manual: {} } });
    expect((await annal.get('/_ilm/status')).body).toEqual({ operation_mode: 'STOPPED' });
    expect(await explain('manual-1')).toMatchObject({
      phase: 'new',
      step_info: { advice: 'POST /_ilm/start' },
    });
    expect((await annal.post('/manual-1/_ilm/retry')).status).toBe(400);
    await annal.post('/_ilm/start');
    await reaches('manual-1', { step: 'ERROR', failed_step: 'check-rollover-ready' });
    expect(Object.keys((await annal.get('/*/_ilm/explain?only_errors')).body.indices)).toEqual(['manual-1']);
    await annal.put('/manual-1/_settings', { 'lifecycle.rollover_alias': 'manual' });
    expect((await annal.post('/manual-1/_ilm/retry')).status).toBe(200);
    await reaches('manual-1', { step: 'check-rollover-ready' });

    const current_step = { phase: 'hot', action: 'rollover', name: 'check-rollover-ready' };
    const move = (next_step) => annal.post('/_ilm/move/manual-1', { current_step, next_step });
    expect((await move({ phase: 'cold', action: 'shrink' })).status).toBe(400);
    expect((await move({ phase: 'cold' })).status).toBe(200);
    expect((await move({ phase: 'cold' })).status).toBe(400);
    await reaches('manual-1', { phase: 'cold', step: 'complete' });
    const { body } = await annal.get('/manual-1/_settings?flat_settings');
    expect(body['manual-1'].settings['index.routing.allocation.include._tier_preference']).toBe(
      'data_cold,data_warm,data_hot',
    );
  });

  it("enforces a data stream's retention", async () => {
    const template = { lifecycle: { data_retention: '7d' } };
    await annal.put('/_index_template/gauges', { index_patterns: ['gauges'], data_stream: {}, template });
    await write('gauges', 3);
    await annal.post('/gauges/_rollover');
    await eventually(async () => {
      const { indices } = (await annal.get('/gauges/_lifecycle/explain')).body;
      const { rollover_date_millis: rolledAt, next_phase: next } = indices['.ds-gauges-000001'];
      expect(next.due_millis - rolledAt).toBe(7 * 86_400_000);
    });
    await annal.put('/_data_stream/gauges/_lifecycle', { data_retention: '1ms' });
    await eventually(async () =>
      expect(await cat('indices/gauges?h=i')).toEqual([{ i: '.ds-gauges-000002' }]),
    );
  });

  it('resumes after a kill -9, and shrinks an index with its history', async () => {
    const warm = {
      allocate: { require: { shelf: 'low' } },
      shrink: { number_of_shards: 1 },
      forcemerge: { max_num_segments: 1 },
    };
    await bootstrap(
      'buoys',
      { hot: { actions: { rollover: { max_docs: 200 } } }, warm: { actions: warm } },
      { shards: 2 },
    );
    for (const depth of [4, 5]) await annal.put('/buoys/_doc/b', { depth });
    await write('buoys', 300);
    await annal.kill();
    await annal.start();
    await reaches('buoys-000001', {
      index: expect.stringMatching(/^shrink-/),
      phase: 'warm',
      action: 'complete',
    });
    expect(await cat('indices/*buoys*?h=i,pri,dc&s=i')).toEqual([
      { i: 'buoys-000002', pri: '2', dc: '0' },
      { i: expect.stringMatching(/^shrink-\w{4}-buoys-000001$/), pri: '1', dc: '301' },
    ]);
    expect((await annal.get('/buoys/_count')).body.count).toBe(301);
    expect((await annal.get('/buoys-000001/_doc/b/_history')).body.total).toBe(2);
    expect((await cat('segments/buoys-000001?h=history&s=history')).map(({ history }) => history)).toEqual([
      'false',
      'true',
    ]);
  });
});
