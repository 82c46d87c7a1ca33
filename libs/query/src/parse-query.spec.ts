import fc from 'fast-check';
import { AnnalError } from '#errors';
import { parseQuery, queryFromParameters } from '.';
import { QUERY_KINDS } from './queries/registry';
import { naiveQuery, PROPERTIES } from './testing/naive-queries';
import { contextOf, errorOf, idsOf, searchOf } from './testing/sample-index';

const context = contextOf(
  {
    ...PROPERTIES,
    day: { type: 'date' },
    synonyms: { type: 'text', analyzer: 'standard', search_analyzer: 'towns' },
  },
  {
    max_terms_count: 3,
    analysis: {
      filter: { towns: { type: 'synonym_graph', synonyms: ['ny, new york'] } },
      analyzer: { towns: { tokenizer: 'standard', filter: ['towns'] } },
    },
  },
);
const describeJson = (json) => parseQuery(json, context).describe();

it.each([
  ['a b', 'text:a text:b'],
  ['a AND b OR c', '+text:a +text:b text:c'],
  ['-a', '-text:a #*:*'],
  ['+(a b)^2 NOT other:"c d"~3', '+(text:a text:b)^2 -other:"c d"~3'],
  ['tags:(x y)', 'tags:x y'],
  ['AB* a?c /a.c/ word~1', 'text:ab* text:a?c text:/a.c/ text:word~1'],
  ['size:{1 TO 5] size:>=7', 'size:[2 TO 5] size:[7 TO *]'],
  ['_exists_:size tags:* *:*', 'size:* tags:* *:*'],
  ['tags:a\\:b\\ c', 'tags:a:b c'],
  ['synonyms:(ny pie)', '(synonyms:"new york" synonyms:ny) synonyms:pie'],
])('reads the query string %s', (q, expected) => {
  expect(describeJson(queryFromParameters({ q, df: 'text' }))).toBe(expected);
});

it.each([
  ['a b + c', 'ALL', '+(text:a text:b) +text:c'],
  ['a + (b | -c)', 'ALL', '+text:a +(text:b (-text:c *:*))'],
  ['"a b"~2 c* d~1 ("', 'ALL', 'text:"a b"~2 text:c* text:d~1'],
  ['a + b*', 'WHITESPACE', 'text:a text:b'],
])('reads the simple query string %s with the flags %s', (query, flags, expected) => {
  expect(describeJson({ simple_query_string: { query, flags, fields: ['text'] } })).toBe(expected);
});

it.each([
  ['3', 3],
  ['-1', 4],
  ['75%', 3],
  ['-30%', 4],
  ['2<-1 4<60%', 3],
  ['5<1', 5],
])('asks for minimum_should_match %s of five clauses', (minimum, count) => {
  expect(describeJson({ match: { text: { query: 'a b c d e', minimum_should_match: minimum } } })).toMatch(
    new RegExp(`~${count}$`),
  );
});

const deep = (levels: number) =>
  Array.from({ length: levels }).reduce((filter) => ({ constant_score: { filter } }), { match_all: {} });

it.each([
  [{ boool: {} }, 'parsing_exception', 'did you mean [bool]'],
  [{ match: { text: { query: 'a', speed: 1 } } }, 'parsing_exception', '[speed]'],
  [{ match: { text: 'a', other: 'b' } }, 'parsing_exception', 'takes one field'],
  [{ bool: { must: { term: { text: [] } } } }, 'x_content_parse_exception', '[term]'],
  [{}, 'illegal_argument_exception', 'empty'],
  [{ script: {} }, 'illegal_argument_exception', 'the [script] query'],
  [{ function_score: { script_score: {} } }, 'illegal_argument_exception', '[script_score]'],
  [{ term: { size: 'many' } }, 'query_shard_exception', '[many]'],
  [{ prefix: { size: '1' } }, 'query_shard_exception', 'of type [long]'],
  [{ nested: { path: 'text', query: { match_all: {} } } }, 'query_shard_exception', 'no nested field'],
  [{ query_string: { query: 'a AND (b' } }, 'query_shard_exception', 'not closed'],
  [{ terms: { tags: [1, 2, 3, 4] } }, 'query_shard_exception', 'index.max_terms_count'],
  [{ regexp: { tags: 'a'.repeat(1001) } }, 'query_shard_exception', 'index.max_regex_length'],
  [
    { match: { text: { query: 'a '.repeat(1025), lenient: true } } },
    'query_shard_exception',
    'max_clause_count',
  ],
  [
    { bool: { should: Array(20).fill({ match: { text: 'a '.repeat(1000) } }) } },
    'query_shard_exception',
    'max_clause_count',
  ],
  [{ match: { text: '.'.repeat(100_001) } }, 'illegal_argument_exception', 'max_query_text_length'],
  [
    { match_phrase: { text: { query: 'a '.repeat(65), slop: 1 } } },
    'query_shard_exception',
    'max_phrase_repeats',
  ],
  [deep(101), 'illegal_argument_exception', 'max_query_depth'],
  [{ query_string: { query: `${'('.repeat(5000)}a` } }, 'query_shard_exception', 'max_query_depth'],
  [{ simple_query_string: { query: 'a+b|'.repeat(200) } }, 'illegal_argument_exception', 'max_query_depth'],
  [{ query_string: { query: 'a'.repeat(32_001) } }, 'illegal_argument_exception', 'max_query_string_length'],
])('refuses bad query %#, and says why', (json, type, reason) => {
  expect(errorOf(() => parseQuery(json, context))).toMatchObject({
    type,
    message: expect.stringContaining(reason),
  });
});

it('refuses boosts that would overflow a score', async () => {
  const json = { query_string: { query: `((((a)^1${'0'.repeat(20)})))^1${'0'.repeat(20)}` } };
  await expect(idsOf(json, context, await searchOf(context, [{ text: 'a' }]))).rejects.toThrow(
    'max_boost_product',
  );
});

describe('whatever is sent', () => {
  const documents = [{ text: 'ab b cab', tags: ['ab'], size: 1, day: '2024-01-01', parts: [{ name: 'b' }] }];

  async function expectAnswerOrRefusal(queries: fc.Arbitrary<unknown>) {
    const search = await searchOf(context, documents);
    const property = fc.asyncProperty(queries, (json) =>
      idsOf(json, context, search).then(
        (ids) => expect(ids.length).toBeLessThanOrEqual(1),
        (error) => expect(error).toBeInstanceOf(AnnalError),
      ),
    );
    await fc.assert(property, { seed: 3, numRuns: 600 });
  }

  const name = fc.constantFrom(
    ...QUERY_KINDS.readers.keys(),
    'text',
    'size',
    'day',
    'query',
    'value',
    'boost',
    'gte',
    '__proto__',
  );
  const junk = fc.oneof(
    fc.jsonValue({ maxDepth: 1 }),
    name,
    fc.constantFrom(-1, 1e300, 2n ** 70n, '', [], {}),
  );

  /** Replaces the value, or the key, at the end of a random path. */
  function damage(json, [step, ...steps]: number[], value, key?: string) {
    const keys = typeof json === 'object' && json !== null ? Object.keys(json) : [];
    if (step === undefined || keys.length === 0) return key ? { [key]: json } : value;
    const at = keys[step % keys.length];
    const inner = damage(json[at], steps, value, key);
    return Array.isArray(json) ? json.with(Number(at), inner) : { ...json, [at]: inner };
  }

  it('a damaged query is answered or refused', () =>
    expectAnswerOrRefusal(
      fc
        .tuple(
          naiveQuery(1, { ever: true }),
          fc.array(fc.nat(), { minLength: 1, maxLength: 5 }),
          junk,
          fc.option(name, { freq: 2, nil: undefined }),
        )
        .map(([{ json }, path, value, key]) => damage(json, path, value, key)),
    ));

  it('a text of special characters is answered or refused', () => {
    const unit = fc.constantFrom(
      ...'ab1 +-!():^[]{}"~*?\\/<>=|&.@#',
      ' AND ',
      ' TO ',
      'day:',
      'size:',
      '\ud83d',
    );
    return expectAnswerOrRefusal(
      fc
        .string({ unit, maxLength: 14 })
        .chain((query) =>
          fc.constantFrom(
            { query_string: { query } },
            { simple_query_string: { query } },
            { regexp: { tags: query } },
            { wildcard: { tags: query } },
          ),
        ),
    );
  });
});
