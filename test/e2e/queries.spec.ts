import { type Annal, startAnnal } from '../harness';

let annal: Annal;
let firstWrite: string;

beforeAll(async () => {
  annal = await startAnnal();
  await annal.put('/boats', {
    settings: { number_of_shards: 2 },
    mappings: { properties: { name: { type: 'text' }, length: { type: 'integer' } } },
    aliases: { long_boats: { filter: { range: { length: { gte: 20 } } } } },
  });
  firstWrite = (await annal.put('/boats/_doc/1', { name: 'grey heron', length: 9 })).body._recorded_at;
  await annal.put('/boats/_doc/1', { name: 'blue heron', length: 9 });
});

afterAll(() => annal.close());

describe('_explain', () => {
  it('gives the score that a search gives, and the source if asked', async () => {
    const query = { match: { name: 'blue heron' } };
    const { body: search } = await annal.post('/boats/_search', { query });
    const { body } = await annal.post('/boats/_explain/1?_source=name', { query });
    expect(body).toMatchObject({ matched: true, explanation: { value: search.hits.max_score } });
    expect(body.explanation.details).toHaveLength(2);
    expect(body.get._source).toEqual({ name: 'blue heron' });
  });

  it('explains a version of the past', async () => {
    expect((await annal.get('/boats/_explain/1?q=name:grey')).body.matched).toBe(false);
    expect((await annal.get(`/boats/_explain/1?q=name:grey&as_of=${firstWrite}`)).body.matched).toBe(true);
  });

  it('applies the filter of an alias', async () => {
    expect((await annal.get('/long_boats/_explain/1?q=heron')).body.matched).toBe(false);
  });

  it('answers 404 for an unknown id, and 400 without a query', async () => {
    expect(await annal.get('/boats/_explain/2?q=heron')).toMatchObject({
      status: 404,
      body: { matched: false },
    });
    expect((await annal.get('/boats/_explain/1')).status).toBe(400);
  });
});

describe('_validate/query', () => {
  it('says why a query does not suit an index', async () => {
    const { body } = await annal.get('/boats/_validate/query?q=long&df=length&explain');
    expect(body).toMatchObject({
      valid: false,
      explanations: [{ index: 'boats', error: expect.stringContaining('[long]') }],
    });
  });

  it('says why a query is malformed, even where no index is named', async () => {
    const { body } = await annal.post('/none*/_validate/query?explain', { query: { mtach: {} } });
    expect(body).toEqual({ valid: false, error: expect.stringContaining('did you mean [match]') });
  });

  it('shows what each shard makes of a fuzzy word', async () => {
    const { body } = await annal.get('/boats/_validate/query?q=name:herno~1&rewrite&all_shards');
    expect(body.explanations.map(({ shard }) => shard)).toEqual([0, 1]);
    expect(body.explanations.map(({ explanation }) => explanation)).toContain('((name:heron)^0.8)');
  });
});

it('finds the same best hits whether or not it counts them all', async () => {
  const words = (n: number) =>
    `${'sail '.repeat(1 + (n % 4))}${'rope '.repeat(n % 7)}${n % 9 ? '' : 'anchor'}`;
  await annal.bulk(
    '/gear/_bulk',
    Array.from({ length: 90 }, (_, n) => [{ index: {} }, { text: words(n) }]).flat(),
  );
  for (const text of ['sail', 'anchor sail rope']) {
    const search = async (track_total_hits) =>
      (await annal.post('/gear/_search', { query: { match: { text } }, size: 4, track_total_hits })).body
        .hits;
    expect(await search(20)).toEqual({ ...(await search(true)), total: { value: 20, relation: 'gte' } });
  }
});

describe('an option that would be passed over is refused by name', () => {
  const query = { match: { name: 'swan' } };
  const copy = { source: { index: 'boats', as_of: 'now-1s' }, dest: { index: 'wrecks' } };
  it.each([
    ['/boats/_count?q=heron', { query }, '[q]'],
    ['/boats/_delete_by_query?q=heron', { query }, '[q]'],
    ['/boats/_update_by_query?q=heron', { query }, '[q]'],
    ['/boats/_field_caps?fields=name', { fields: ['length'] }, '[fields]'],
    [
      '/boats/_shrink/raft',
      { max_shard_size: '1gb', max_primary_shard_size: '1b' },
      '[max_primary_shard_size]',
    ],
    ['/boats/_close?wait_for_active_shards=most', undefined, '[wait_for_active_shards]'],
    ['/_reindex?routing=north', copy, '[routing]'],
    ['/_reindex?as_of=now-2s', copy, '[source.as_of]'],
    ['/_tasks/gate:1/_cancel?actions=*reindex', undefined, '[actions]'],
  ])('POST %s', async (path, body, name) => {
    expect(await annal.post(path, body)).toMatchObject({
      status: 400,
      body: { error: { reason: expect.stringContaining(name) } },
    });
  });

  it('in the header of a multi-search', async () => {
    const { body } = await annal.bulk('/_msearch', [{ index: 'boats', indices: ['wrecks'] }, {}]);
    expect(body.error.reason).toContain('[indices]');
  });
});
