import fc from 'fast-check';

export const PROPERTIES = {
  text: { type: 'text' },
  other: { type: 'text' },
  tags: { type: 'keyword' },
  size: { type: 'long' },
  flag: { type: 'boolean' },
  parts: { type: 'nested', properties: { name: { type: 'text' }, size: { type: 'integer' } } },
};

const word = fc.constantFrom('ab', 'abc', 'abd', 'b', 'bc', 'cab');
const words = (minLength, maxLength) => fc.array(word, { minLength, maxLength });
const text = words(1, 7).map((list) => list.join(' '));
const size = fc.integer({ min: -3, max: 6 });
const part = fc.record({ name: text, size });
const source = fc.record(
  {
    text,
    other: text,
    tags: words(0, 3),
    size: fc.array(size, { maxLength: 2 }),
    flag: fc.boolean(),
    parts: fc.array(part, { maxLength: 3 }),
  },
  { requiredKeys: [], noNullPrototype: true },
);

/** Writes to a few ids. One without a source is a delete. */
export const versions = fc.array(
  fc.record({ id: fc.constantFrom(...'0123456789'), source: fc.option(source, { nil: undefined, freq: 8 }) }),
  { minLength: 8, maxLength: 40, size: 'max' },
);

/** A query, and the plainest way to tell whether a source matches it. `past` has the sources of its versions. */
export interface NaiveQuery {
  json: object;
  test(source, past): boolean;
}

const tokens = (value?: string) => value?.split(' ') ?? [];
const hasRun = (all: string[], run: string[]) =>
  all.some((_, at) => run.every((one, i) => all[at + i] === one));
const isOneEditFrom = (a: string, b: string) =>
  [...Array(4).keys()].some((at) =>
    [
      [0, 1],
      [1, 0],
      [1, 1],
    ].some(([i, j]) => a.slice(0, at) === b.slice(0, at) && a.slice(at + i) === b.slice(at + j)),
  );

const leaf: fc.Arbitrary<NaiveQuery> = fc
  .tuple(words(1, 3), size, size, fc.boolean())
  .chain(([list, low, high, flag]) => {
    const [first] = list;
    const query = list.join(' ');
    const found = (value) => list.filter((one) => tokens(value).includes(one)).length;
    const pairs: [object, (source) => unknown][] = [
      [{ match_all: {} }, () => true],
      [{ match: { text: query } }, (s) => found(s.text) > 0],
      [{ match: { text: { query, operator: 'and' } } }, (s) => found(s.text) === list.length],
      [
        { match: { text: { query, minimum_should_match: 2 } } },
        (s) => found(s.text) >= Math.min(2, list.length),
      ],
      [{ match_phrase: { text: query } }, (s) => hasRun(tokens(s.text), list)],
      [
        { match_phrase: { text: { query, slop: 50 } } },
        (s) => list.every((one) => count(tokens(s.text), one) >= count(list, one)),
      ],
      [
        { match_phrase_prefix: { text: `${query} a` } },
        (s) => ['ab', 'abc', 'abd'].some((last) => hasRun(tokens(s.text), [...list, last])),
      ],
      [
        { multi_match: { query, fields: ['text', 'other^2'], type: 'cross_fields', operator: 'and' } },
        (s) => found(`${s.text} ${s.other}`) === list.length,
      ],
      [
        { query_string: { query: `+text:${first} -size:>${low}` } },
        (s) => tokens(s.text).includes(first) && !s.size?.some((n) => n > low),
      ],
      [
        { simple_query_string: { query: `${first}* + b`, fields: ['text'] } },
        (s) => tokens(s.text).includes('b') && tokens(s.text).some((one) => one.startsWith(first)),
      ],
      [{ term: { tags: first } }, (s) => s.tags?.includes(first)],
      [{ term: { flag } }, (s) => s.flag === flag],
      [{ terms: { tags: list } }, (s) => s.tags?.some((tag) => list.includes(tag))],
      [{ terms: { size: [low, high] } }, (s) => s.size?.some((n) => n === low || n === high)],
      [{ range: { size: { gt: low, lte: high } } }, (s) => s.size?.some((n) => n > low && n <= high)],
      [{ range: { tags: { gt: first } } }, (s) => s.tags?.some((tag) => tag > first)],
      [{ exists: { field: 'tags' } }, (s) => s.tags?.length],
      [{ exists: { field: 'text' } }, (s) => s.text],
      [{ prefix: { tags: first } }, (s) => s.tags?.some((tag) => tag.startsWith(first))],
      [{ wildcard: { text: '?b*' } }, (s) => tokens(s.text).some((one) => one[1] === 'b')],
      [{ regexp: { text: { value: '.*c.*', rewrite: 'scoring_boolean' } } }, (s) => s.text?.includes('c')],
      [
        { fuzzy: { text: { value: first, fuzziness: 1, transpositions: false } } },
        (s) => tokens(s.text).some((one) => isOneEditFrom(one, first)),
      ],
      [
        {
          nested: {
            path: 'parts',
            query: {
              bool: {
                must: { match: { 'parts.name': query } },
                must_not: { range: { 'parts.size': { lt: low } } },
              },
            },
          },
        },
        (s) => s.parts?.some((one) => found(one.name) > 0 && one.size >= low),
      ],
      [{ match: { 'parts.name': query } }, () => false],
    ];
    return fc.constantFrom(...pairs.map(([json, test]) => ({ json, test: (s) => Boolean(test(s)) })));
  });

function count(list: string[], wanted: string): number {
  return list.filter((one) => one === wanted).length;
}

/** With `ever`, a query looks at more than the visible documents. */
export function naiveQuery(depth: number, { ever }: { ever: boolean }): fc.Arbitrary<NaiveQuery> {
  if (depth === 0) return leaf;
  const inner = naiveQuery(depth - 1, { ever });
  const some = fc.array(inner, { maxLength: 2 });
  const jsonOf = (queries: NaiveQuery[]) => queries.map(({ json }) => json);
  const bool = fc
    .tuple(some, some, some, some, fc.nat(2))
    .map(([must, filter, should, mustNot, minimum]) => ({
      json: {
        bool: {
          must: jsonOf(must),
          filter: jsonOf(filter),
          should: jsonOf(should),
          must_not: jsonOf(mustNot),
          minimum_should_match: minimum,
        },
      },
      test(s, past) {
        const passes = ({ test }: NaiveQuery) => test(s, past);
        const required = [...must, ...filter];
        const needed = required.length > 0 ? minimum : should.length > 0 ? Math.max(minimum, 1) : 0;
        return required.every(passes) && !mustNot.some(passes) && should.filter(passes).length >= needed;
      },
    }));
  const wrapped = fc.tuple(inner, inner).chain(([a, b]) =>
    fc.constantFrom<NaiveQuery>(
      {
        json: { dis_max: { queries: [a.json, b.json], tie_breaker: 0.4 } },
        test: (s, past) => a.test(s, past) || b.test(s, past),
      },
      { json: { constant_score: { filter: a.json, boost: 3 } }, test: a.test },
      { json: { boosting: { positive: a.json, negative: b.json, negative_boost: 0.5 } }, test: a.test },
      {
        json: { function_score: { query: a.json, functions: [{ filter: b.json, weight: 2 }] } },
        test: a.test,
      },
      ever ? { json: { ever: { query: a.json } }, test: (_, past) => past.some((s) => a.test(s, past)) } : a,
    ),
  );
  return fc.oneof(leaf, bool, wrapped);
}
