import { eventually, startAnnal } from '../harness';

let annal;
let middle;

beforeAll(async () => {
  annal = await startAnnal();
  await annal.put('/leases', { settings: { number_of_shards: 4 } });
  for (let round = 0; round < 3; round++) {
    const lines = Array.from({ length: 1500 }, (_, n) =>
      round === 2 && n % 10 === 0
        ? [{ delete: { _id: `l${n}` } }]
        : [{ index: { _id: `l${n}` } }, { n, round, [`field${round}`]: `clause ${n % 7} of the lease` }],
    );
    await annal.bulk('/leases/_bulk', lines.flat(), { 'x-annal-actor': `clerk-${round}` });
    if (round === 0) await annal.post('/leases/_forcemerge');
    if (round === 1) middle = (await annal.put('/leases/_doc/marker', { n: -1 })).body._recorded_at;
  }
});

afterAll(() => annal.close());

async function answersOf(index) {
  const body = {
    size: 30,
    sort: ['n', '_recorded_at'],
    track_total_hits: true,
    aggs: { actors: { terms: { field: '_actor' } } },
  };
  const { hits, aggregations } = (await annal.post(`/${index}/_search`, body)).body;
  const versions = hits.hits.map((hit) => [
    hit._id,
    hit._source,
    hit._version,
    hit._recorded_at,
    hit._superseded_at,
  ]);
  return { total: hits.total.value, versions, aggregations };
}

const everyAnswerOf = (index) =>
  Promise.all(['', '::history', `::${middle}`].map((selector) => answersOf(index + selector)));

test('a source that takes writes is refused, unless only its past is cloned', async () => {
  expect((await annal.post('/leases/_clone/early')).body.error.reason).toContain('_block/write');
  expect((await annal.post(`/leases/_clone/early?as_of=${middle}`)).body).toMatchObject({
    shards_acknowledged: true,
  });
  expect(await answersOf('early')).toEqual(await answersOf(`leases::${middle}`));
});

test.each([
  ['clone', 4],
  ['shrink', 2],
])('a %s has the same present and past, and goes on from there', async (kind, shards) => {
  await annal.put('/leases/_block/write');
  const settings = { 'index.number_of_shards': shards, 'index.blocks.write': null };
  expect((await annal.post(`/leases/_${kind}/${kind}`, { settings })).body).toEqual({
    acknowledged: true,
    shards_acknowledged: true,
    index: kind,
  });
  expect(await everyAnswerOf(kind)).toEqual(await everyAnswerOf('leases'));
  expect((await annal.put(`/${kind}/_doc/l10`, { n: 10 })).body).toMatchObject({
    result: 'created',
    _version: 4,
  });
});

test('a copy that is killed on the way goes on, and then stands without its source', async () => {
  const expected = await everyAnswerOf('leases');
  await annal.post('/leases/_shrink/single?wait_for_active_shards=0');
  await annal.kill();
  await annal.start();
  await eventually(async () => expect((await annal.delete('/leases')).status).toBe(200));
  await annal.restartWithoutIndexFiles();
  expect(await everyAnswerOf('single')).toEqual(expected);
});

test('a shrink that would join two histories of one id is refused', async () => {
  await annal.put('/routed', { settings: { number_of_shards: 2 } });
  for (const routing of ['a', 'b', 'c', 'd']) await annal.put(`/routed/_doc/same?routing=${routing}`, {});
  await annal.put('/routed/_block/write');
  const { status, body } = await annal.post('/routed/_shrink/joined');
  expect([status, body.error.reason]).toEqual([400, expect.stringContaining('[same]')]);
  expect((await annal.head('/joined')).status).toBe(404);
});
