import { startAnnal } from '../harness';

let annal;

beforeAll(async () => {
  annal = await startAnnal();
  await annal.put('/recipes', {
    settings: {
      analysis: {
        filter: { dishes: { type: 'synonym_graph', synonyms: ['aubergine, egg plant'] } },
        analyzer: { kitchen: { tokenizer: 'standard', filter: ['lowercase', 'dishes'] } },
      },
    },
    mappings: {
      properties: {
        title: { type: 'text', analyzer: 'standard', search_analyzer: 'kitchen' },
        cook: { type: 'keyword', normalizer: 'lowercase' },
        minutes: { type: 'integer' },
      },
    },
  });
});
afterAll(() => annal.close());

it.each([
  ['/_analyze', { analyzer: 'english' }, ['bake', 'aubergin']],
  ['/recipes/_analyze', { analyzer: 'kitchen' }, ['baked', 'egg', 'aubergine', 'plant']],
  ['/recipes/_analyze', { field: 'title' }, ['baked', 'aubergine']],
  ['/recipes/_analyze', { field: 'cook' }, ['baked aubergine']],
])('analyses at %s with %j', async (path, request, terms) => {
  const { body } = await annal.post(path, { ...request, text: 'Baked Aubergine' });
  expect(body.tokens.map(({ token }) => token)).toEqual(terms);
});

it('refuses a field that is not analysed, and a missing index', async () => {
  expect((await annal.post('/recipes/_analyze', { field: 'minutes', text: '5' })).status).toBe(400);
  expect((await annal.post('/absent/_analyze', { text: 'a' })).status).toBe(404);
});

it('creates no index with a filter that it cannot build', async () => {
  const { status, body } = await annal.put('/bad', { settings: { 'analysis.filter.f.type': 'hunspell' } });
  expect([status, body.error.reason]).toEqual([400, expect.stringContaining('[hunspell]')]);
  expect((await annal.head('/bad')).status).toBe(404);
});

it('keeps a limit that a filter needs', async () => {
  const filter = { type: 'ngram', min_gram: 1, max_gram: 4 };
  await annal.put('/grams', { settings: { max_ngram_diff: 3, analysis: { filter: { grams: filter } } } });
  expect((await annal.put('/grams/_settings', { max_ngram_diff: 1 })).status).toBe(400);
});

it('highlights the version that a search finds', async () => {
  await annal.put('/recipes/_doc/1', { title: 'Baked egg plant' });
  await annal.put('/recipes/_doc/1', { title: 'Fried aubergine with egg' });
  const search = {
    query: { match: { title: 'aubergine' } },
    highlight: { fields: { title: {} } },
    sort: '_version',
  };
  const { body } = await annal.post('/recipes::history/_search', search);
  expect(body.hits.hits.map(({ highlight }) => highlight.title)).toEqual([
    ['Baked <em>egg</em> <em>plant</em>'],
    ['Fried <em>aubergine</em> with egg'],
  ]);
});
