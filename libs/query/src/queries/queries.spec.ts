import { parseSource } from '#json';
import {
  ChildMatcher,
  describeExpanded,
  innerHitsOf,
  namedQueries,
  parseQuery,
  resolveTermsLookups,
  soughtBy,
} from '..';
import { contextOf, idsOf, scoresOf, searchOf } from '../testing/sample-index';

const context = contextOf({
  text: { type: 'text' },
  tag: { type: 'keyword' },
  open: { type: 'boolean' },
  big: { type: 'long' },
  day: { type: 'date' },
  parts: { type: 'nested', properties: { name: { type: 'keyword' } } },
});

describe('scores', () => {
  const documents = [
    { text: 'quick brown fox', tag: 'a', open: true },
    { text: 'quick quick fix', tag: 'a', open: false },
    { text: '', tag: 'c', open: true },
  ];

  // The figures are those that OpenSearch 3.9 gives for these documents.
  it.each([
    [{ match: { text: 'quick' } }, { 0: 0.082873434, 1: 0.113950975 }],
    [{ match_phrase: { text: 'brown fox' } }, { 0: 0.63013375 }],
    [{ match_phrase_prefix: { text: 'quick f' } }, { 1: 0.7130072 }],
    [{ fuzzy: { text: 'fox' } }, { 0: 0.31506687, 1: 0.21004456 }],
    [{ term: { tag: 'a' } }, { 0: 1, 1: 1 }],
    [{ term: { open: true } }, { 0: 0.21363801, 2: 0.21363801 }],
    [{ range: { open: { gt: false } } }, { 0: 0.21363801, 2: 0.21363801 }],
    [{ match_bool_prefix: { text: 'quick f' } }, { 0: 1.0828735, 1: 1.113951 }],
    [{ match_bool_prefix: { text: 'quick ' } }, { 0: 0.082873434, 1: 0.113950975 }],
    [{ bool: { must_not: { term: { tag: 'c' } } } }, { 0: 0, 1: 0 }],
  ])('of %j are those of OpenSearch to the last bit', async (json, expected) => {
    const floats = Object.entries(expected).map(([id, score]) => [id, Math.fround(score)]);
    expect(await scoresOf(json, context, await searchOf(context, documents))).toEqual(
      Object.fromEntries(floats),
    );
  });

  it('of random_score depend on the seed, and not on the segments', async () => {
    const random = async (seed, segmentSize) =>
      scoresOf(
        { function_score: { random_score: { seed } } },
        context,
        await searchOf(context, documents, { segmentSize }),
      );
    expect(await random(1, 1)).toEqual(await random(1, 3));
    expect(await random(1, 3)).not.toEqual(await random(2, 3));
  });

  it('use the counts that shards share', async () => {
    const statistics = { field: () => ({ rowCount: 2, tokenCount: 6 }), term: () => 2 };
    const alone = { ...(await searchOf(context, documents.slice(0, 1))), statistics };
    expect(await scoresOf({ match: { text: 'quick' } }, context, alone)).toEqual({
      0: Math.fround(0.082873434),
    });
  });
});

it('tells apart longs that round to the same double', async () => {
  const search = await searchOf(context, [
    '{"big":9007199254740992}',
    '{"big":9007199254740993}',
    '{"big":9223372036854775807}',
  ]);
  expect(await idsOf({ term: { big: 9007199254740993n } }, context, search)).toEqual(['1']);
  expect(
    await idsOf({ terms: { big: ['9007199254740992', '9223372036854775806'] } }, context, search),
  ).toEqual(['0']);
  expect(
    await idsOf({ range: { big: { gt: 9007199254740992n, lt: 9223372036854775807n } } }, context, search),
  ).toEqual(['1']);
});

it('reads date math from the time of the search, and knows the index by its names', async () => {
  const search = await searchOf(context, [{ day: '2024-06-13T23:59:59Z' }, { day: '2024-06-14T00:00:00Z' }]);
  expect(await idsOf({ range: { day: { gte: 'now-1d/d' } } }, context, search)).toEqual(['1']);
  expect(await idsOf({ term: { _index: 'sample-alias' } }, context, search)).toEqual(['0', '1']);
  expect(await idsOf({ prefix: { _index: 'other' } }, context, search)).toEqual([]);
});

describe('ever', () => {
  const versions = [
    { id: 'a', source: { text: 'draft', tag: 'x' } },
    { id: 'b', source: { text: 'final', parts: [{ name: 'lid' }] } },
    { id: 'a' },
    { id: 'a', source: { text: 'final', tag: 'y', parts: [{ name: 'lid' }] } },
    { id: 'b', source: { text: 'draft' } },
  ];
  const wasDraft = { ever: { query: { match: { text: 'draft' } } } };

  it('counts versions before a delete, and none after the time of the search', async () => {
    expect(await scoresOf(wasDraft, context, await searchOf(context, { versions }))).toEqual({ a: 1, b: 1 });
    expect(await idsOf(wasDraft, context, await searchOf(context, { versions }, { asOf: 4 }))).toEqual(['a']);
  });

  it('needs one version to match the whole query', async () => {
    const query = { bool: { must: [{ match: { text: 'draft' } }, { term: { tag: 'y' } }] } };
    expect(await idsOf({ ever: { query } }, context, await searchOf(context, { versions }))).toEqual([]);
  });

  it('works inside a nested query', async () => {
    const search = await searchOf(context, { versions }, { asOf: 4 });
    expect(await idsOf({ nested: { path: 'parts', query: wasDraft } }, context, search)).toEqual(['a']);
  });

  it('finds many documents', async () => {
    const many = ['draft', 'final'].flatMap((text) =>
      Array.from({ length: 200 }, (_, n) => ({ id: `d${n}`, source: { text: n % 2 ? text : 'final' } })),
    );
    expect(await idsOf(wasDraft, context, await searchOf(context, { versions: many }))).toHaveLength(100);
  });
});

describe('a parsed query', () => {
  const query = parseQuery(
    {
      bool: {
        must: { match: { text: { query: 'fox', boost: 2, _name: 'animal' } } },
        should: [
          { nested: { path: 'parts', query: { term: { 'parts.name': 'lid' } }, inner_hits: { size: 1 } } },
          { fuzzy: { text: 'quack' } },
        ],
        must_not: { term: { tag: { value: 'x', _name: 'unwanted' } } },
      },
    },
    context,
  );
  const documents = [
    { text: 'quick fox', parts: [{ name: 'lid' }] },
    { parts: [{ name: 'box' }, { name: 'lid' }] },
  ];

  it('gives its named clauses, and what to highlight', () => {
    expect([...namedQueries(query).keys()]).toEqual(['animal', 'unwanted']);
    expect(soughtBy(query)).toMatchObject([
      { field: 'text', term: 'fox', boost: 2 },
      { term: 'lid' },
      { kind: 'predicate' },
    ]);
  });

  it('gives the nested objects of one root that match', async () => {
    const search = await searchOf(context, documents);
    const [segment] = search.view.segments;
    const [request] = innerHitsOf(query);
    const within = (await segment.roots()).subarray(1);
    const { rows } = await (
      await ChildMatcher.of(request, search)
    ).matches(segment, { scores: false, within });
    expect([request.options, ...rows]).toEqual([{ size: 1 }, 3]);
  });

  it('shows the terms that a fuzzy word stands for', async () => {
    expect(await describeExpanded(query, await searchOf(context, documents))).toContain('(text:quick)^0.8');
  });
});

describe('a terms lookup', () => {
  const fetch = async () => [parseSource('{"a":[{"b":[1.10,"x",null]},{"c":2}],"a.b":true}')];
  const lookup = { terms: { tag: { index: 'lists', id: '1', path: 'a.b' }, boost: 2 } };
  const resolved = { terms: { tag: ['1.10', 'x', true], boost: 2 } };

  it('is replaced by the values at its path, also inside a wrapper', async () => {
    const wrapper = { query: Buffer.from(JSON.stringify(lookup)).toString('base64') };
    expect(await resolveTermsLookups({ bool: { filter: [lookup, { wrapper }] } }, fetch)).toEqual({
      bool: { filter: [resolved, resolved] },
    });
  });

  it('is not mistaken for an aggregation or a field of the same name', async () => {
    const body = {
      aggs: { a: { terms: { field: 'tag', order: { path: 'asc' } } } },
      query: { match: { wrapper: { query: 'foil' } } },
    };
    expect(await resolveTermsLookups(body, fetch)).toBe(body);
  });
});

it('searches fields that have only a column, with a constant score', async () => {
  const columns = contextOf({
    seal: { type: 'binary', doc_values: true },
    wet: { type: 'boolean', index: false },
    dock: { type: 'keyword', index: false },
  });
  const search = await searchOf(columns, [{ seal: 'AQI=', wet: true, dock: 'north' }, { wet: false }]);
  for (const query of [{ exists: { field: 'seal' } }, { term: { wet: true } }, { fuzzy: { dock: 'nroth' } }])
    expect(Object.values(await scoresOf(query, columns, search))).toEqual([1]);
});

it('keeps nested queries within index.query.max_nested_depth', () => {
  const shallow = contextOf(
    { crate: { type: 'nested', properties: { box: { type: 'nested' } } } },
    { 'index.query.max_nested_depth': 1 },
  );
  const inside = (path, query) => ({ nested: { path, query } });
  const boxes = inside('crate.box', { match_all: {} });
  expect(() => parseQuery({ bool: { must: [boxes, boxes] } }, shallow)).not.toThrow();
  expect(() => parseQuery(inside('crate', boxes), shallow)).toThrow(/max_nested_depth/);
});
