import { type Annal, startAnnal } from '../harness';

let annal: Annal;

beforeAll(async () => {
  annal = await startAnnal();
  const depth = { type: 'long', meta: { unit: 'm' } };
  await annal.put('/lakes', { mappings: { properties: { name: { type: 'keyword' }, 'size.depth': depth } } });
  await annal.put('/seas', { mappings: { properties: { 'size.depth': { ...depth, index: false } } } });
  await annal.put('/lakes/_doc/1', { name: 'Ohrid', size: { depth: 288 } });
  await annal.put('/lakes/_doc/1', { name: 'Ohrid', size: { depth: 293 } });
  await annal.put('/seas/_doc/1', { name: 'Baltic', size: { depth: 459 } });
});

afterAll(() => annal.close());

it('shows the mapping of single fields', async () => {
  const { body } = await annal.get('/seas/_mapping/field/*.keyword,absent');
  const mapping = { keyword: { type: 'keyword', ignore_above: 256 } };
  expect(body).toEqual({ seas: { mappings: { 'name.keyword': { full_name: 'name.keyword', mapping } } } });

  const full = await annal.get('/seas/_mapping/field/name?include_defaults');
  expect(full.body.seas.mappings.name.mapping.name).toMatchObject({ analyzer: 'default', norms: true });
});

it('tells where indices disagree on a field', async () => {
  const { body } = await annal.get('/_field_caps?fields=name*,size.depth&include_unmapped');
  expect(body.fields.name).toMatchObject({ keyword: { indices: ['lakes'] }, text: { aggregatable: false } });
  expect(body.fields['name.keyword'].unmapped.indices).toEqual(['lakes']);
  expect(body.fields.size.object.searchable).toBe(false);
  expect(body.fields['size.depth']).toEqual({
    long: {
      type: 'long',
      searchable: false,
      aggregatable: true,
      non_searchable_indices: ['seas'],
      meta: { unit: ['m'] },
    },
  });
});

it('leaves out indices in which nothing matches the filter', async () => {
  const indicesOf = async (expression, depth) => {
    const index_filter = { range: { 'size.depth': depth } };
    return (await annal.post(`/${expression}/_field_caps?fields=*`, { index_filter })).body.indices;
  };
  expect(await indicesOf('*', { gt: 300 })).toEqual(['seas']);
  expect(await indicesOf('*', { lt: 290 })).toEqual([]);
  expect(await indicesOf('*::history', { lt: 290 })).toEqual(['lakes']);
});

it('refuses a request for no fields', async () => {
  expect((await annal.get('/_field_caps')).status).toBe(400);
});
