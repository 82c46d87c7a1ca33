import fc from 'fast-check';
import { search, shardsOf } from '../testing/search-shards';

const FIELDS = { size: { type: 'long' }, tag: { type: 'keyword' }, weight: { type: 'float' } };
const BIG = 2n ** 60n;
const OPTIONS = { seed: 20_261_220, numRuns: 40 };

const values = {
  size: fc.constantFrom(-1, 0, 7, BIG, BIG + 1n, BIG + 2n),
  tag: fc.constantFrom('a', 'c', 'e', 'é'),
  weight: fc.constantFrom(0.1, 0.2, 2.5),
};
const some = (value) => fc.array(value, { maxLength: 2 });
const source = fc.record({ size: some(values.size), tag: some(values.tag), weight: some(values.weight) });
const lists = fc.array(fc.array(source, { maxLength: 14, size: 'max' }), { minLength: 1, maxLength: 3 });
const clause = fc.constantFrom('size', 'tag', 'weight').chain((field) =>
  fc.record({
    field: fc.constant(field),
    order: fc.constantFrom('asc', 'desc'),
    missing: fc.oneof(
      fc.constantFrom('_first', '_last'),
      field === 'tag' ? fc.constantFrom('b', 'c') : values[field],
    ),
  }),
);
const clauses = fc.array(clause, { minLength: 1, maxLength: 2 });

const ascending = (a, b) => (a < b ? -1 : a > b ? 1 : 0);
const nameOf = (hit) => `${hit._index}/${hit._id}`;
const sortOf = (all) => all.map(({ field, ...options }) => ({ [field]: options }));

function compareBy({ field, order, missing }, a, b) {
  const keyOf = (document) => document[field].toSorted(ascending).at(order === 'asc' ? 0 : -1) ?? missing;
  const rankOf = (key) => (key === '_first' ? -1 : key === '_last' ? 1 : 0);
  const [left, right] = [keyOf(a), keyOf(b)];
  return rankOf(left) - rankOf(right) || ascending(left, right) * (order === 'asc' ? 1 : -1);
}

/** The exhaustive way: a stable sort of everything. */
function sorted(sources, all) {
  return sources
    .flatMap((list, shard) => list.map((document, id) => ({ ...document, name: `${shard}/${id}` })))
    .sort((a, b) => all.reduce((order, each) => order || compareBy(each, a, b), 0));
}

async function pageThrough(shards, body) {
  const names = [];
  for (
    let page = await search(shards, body);
    page.hits.length > 0;
    page = await search(shards, body, page.position)
  ) {
    names.push(...page.hits.map(nameOf));
  }
  return names;
}

test('pages of any sort hold every document once, in order, however the segments are cut', () =>
  fc.assert(
    fc.asyncProperty(lists, clauses, fc.integer({ min: 2, max: 14 }), async (sources, all, segmentSize) => {
      const names = await pageThrough(await shardsOf(FIELDS, sources, segmentSize), {
        sort: sortOf(all),
        size: 4,
      });
      expect(names).toEqual(sorted(sources, all).map(({ name }) => name));
    }),
    OPTIONS,
  ));

test('collapsing keeps the first document of each group', () =>
  fc.assert(
    fc.asyncProperty(lists, clauses, async (given, all) => {
      const sources = given.map((list) =>
        list.map((document) => ({ ...document, size: document.size.slice(0, 1) })),
      );
      const { hits } = await search(await shardsOf(FIELDS, sources, 5), {
        sort: sortOf(all),
        size: 4,
        collapse: { field: 'size' },
      });
      const leaders = sorted(sources, all).filter(
        ({ size }, i, list) => list.findIndex((other) => other.size[0] === size[0]) === i,
      );
      expect(hits.map(nameOf)).toEqual(leaders.slice(0, 4).map(({ name }) => name));
    }),
    { ...OPTIONS, numRuns: 30 },
  ));

test('pages in document order that count nothing find sparse matches, and slices part them', async () => {
  const list = Array.from({ length: 200 }, (_, n) => ({ tag: n % 23 === 0 || n > 190 ? 'a' : 'c' }));
  const shards = await shardsOf(FIELDS, [list, list], 30);
  const body = { query: { term: { tag: 'a' } }, sort: '_doc', size: 3, track_total_hits: false };
  const expected = [0, 1].flatMap((shard) =>
    list.flatMap(({ tag }, id) => (tag === 'a' ? [`${shard}/${id}`] : [])),
  );
  expect(await pageThrough(shards, body)).toEqual(expected);

  const slices = await Promise.all(
    [0, 1, 2, 3, 4].map((id) => pageThrough(shards, { ...body, slice: { id, max: 5 } })),
  );
  expect(slices.flat().sort()).toEqual(expected.sort());
  expect(slices.every((slice) => slice.length > 0)).toBe(true);
});

test('ties go to the earlier write also where the best values come last', async () => {
  const shards = await shardsOf(FIELDS, [Array.from({ length: 40 }, (_, n) => ({ size: n >> 2 }))]);
  const { hits } = await search(shards, { sort: { size: 'desc' }, size: 6 });
  expect(hits.map(({ _id }) => _id)).toEqual(['36', '37', '38', '39', '32', '33']);
});

test.each([
  ['min', 1],
  ['max', 10],
  ['sum', 17],
  ['avg', 4],
  ['median', 3],
])('the mode %s of 1, 2, 4 and 10 is %d', async (mode, value) => {
  const { hits } = await search(await shardsOf(FIELDS, [[{ size: [10, 1, 4, 2] }]]), {
    sort: { size: { mode } },
  });
  expect(hits[0].sort).toEqual([value]);
});

test('a formatted date can be sent back in search_after', async () => {
  const shards = await shardsOf({ day: { type: 'date' } }, [[{ day: '2024-03-02' }, { day: '2024-03-01' }]]);
  const sort = { day: { format: 'dd.MM.yyyy' } };
  const first = await search(shards, { sort, size: 1 });
  const second = await search(shards, { sort, search_after: first.hits[0].sort });
  expect([...first.hits, ...second.hits].map((hit) => hit.sort)).toEqual([['01.03.2024'], ['02.03.2024']]);
});
