import fc from 'fast-check';
import { fitsPattern } from '../terms/term-pattern';
import { errorOf } from '../testing/sample-index';
import { editDistance } from './edit-distance';
import { fuzzyPattern } from './fuzzy-pattern';
import { compileRegexp, PatternCompiler } from './pattern-compiler';
import { REGEXP_OPERATORS } from './regexp-syntax';

const regexp = (text: string) =>
  new PatternCompiler().regexp(text, { operators: REGEXP_OPERATORS, caseless: false });

describe('a regular expression', () => {
  it('matches what JavaScript matches, in the syntax that they share', () => {
    const { expression } = fc.letrec((tie) => ({
      expression: fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom('a', 'b', '😀', '.', '[ab]', '[^a]', '[b-d]', '\\d'),
        fc
          .tuple(tie('expression'), fc.constantFrom('', '|'), tie('expression'))
          .map((parts) => parts.join('')),
        fc
          .tuple(tie('expression'), fc.constantFrom('*', '+', '?', '{2}', '{1,2}', '{2,}'))
          .map(([inner, count]) => `(${inner})${count}`),
      ),
    }));
    const terms = fc.array(fc.string({ unit: fc.constantFrom('a', 'b', 'c', '1', '😀'), maxLength: 5 }), {
      minLength: 15,
      maxLength: 15,
    });
    fc.assert(
      fc.property(expression, terms, (text: string, tried) => {
        const [ours, theirs] = [regexp(text), new RegExp(`^(?:${text})$`, 'u')];
        expect(tried.filter((term) => fitsPattern(ours, term))).toEqual(
          tried.filter((term) => theirs.test(term)),
        );
      }),
      { seed: 11, numRuns: 200 },
    );
  });

  it.each([
    ['a~(bc)d', ['ad', 'abd', 'abccd'], ['abcd']],
    ['.*a.*&.*b.*', ['ab', 'bxa'], ['aa', 'b']],
    ['v<8-120>', ['v8', 'v99', 'v120', 'v009'], ['v7', 'v121', 'v']],
    ['<08-12>', ['08', '12'], ['8', '008', '13']],
    ['"a.b"@|#', ['a.b', 'a.bc'], ['axb', '']],
  ])("reads Lucene's %s", (text, matching, others) => {
    expect([...matching, ...others].filter((term) => fitsPattern(regexp(text), term))).toEqual(matching);
  });

  it('can look for any of a hundred words inside a term', () => {
    const words = Array.from({ length: 100 }, (_, n) => `${(n * 7919 + 100_000).toString(36)}z`);
    const pattern = compileRegexp(`.*(${words.join('|')}).*`);
    expect([`x${words[57]}y`, 'xyz'].map((term) => pattern.test(term))).toEqual([true, false]);
  });

  it('does not backtrack', () => {
    expect(compileRegexp('(a+)+b').test('a'.repeat(30_000))).toBe(false);
  });

  it.each([
    ['.*a.{30}', /max_determinized_states|max_pattern_steps/],
    [`${'('.repeat(200)}a${')'.repeat(200)}`, /max_query_depth/],
    ['a{3,1}', /a count must be/],
    ['[a', /ends too soon/],
  ])('refuses %s with the reason', (text, reason) => {
    expect(errorOf(() => regexp(text))).toMatchObject({
      type: 'query_shard_exception',
      message: expect.stringMatching(reason),
    });
  });
});

it('a wildcard takes a backslash to make a sign plain', () => {
  const pattern = new PatternCompiler().wildcard('a\\*?*', (letters) => letters);
  expect(['a*b', 'a*😀c', 'a*', 'abb'].filter((term) => fitsPattern(pattern, term))).toEqual([
    'a*b',
    'a*😀c',
  ]);
});

it('a fuzzy word counts a swap as one edit, and keeps its prefix', () => {
  const terms = ['tower', 'twoer', 'towre', 'power', 'tow😀r', 'towers', 'toe'];
  const near = (prefixLength, swaps) =>
    terms.filter((term) => fitsPattern(fuzzyPattern('tower', 1, prefixLength, swaps), term));
  expect(near(0, false)).toEqual(['tower', 'power', 'tow😀r', 'towers']);
  expect(near(2, true)).toEqual(['tower', 'towre', 'tow😀r', 'towers']);
});

it('a fuzzy word passes over no term that is near enough', () => {
  const letters = fc.array(fc.constantFrom('a', 'b', 'c', 'A', 'é', '😀', '𝄞'), { maxLength: 5 });
  fc.assert(
    fc.property(letters, letters, fc.integer({ min: 1, max: 2 }), (word, term, edits) => {
      const isNear = editDistance(word, term, edits, true) <= edits;
      expect(fitsPattern(fuzzyPattern(word.join(''), edits, 0, true), term.join(''))).toBe(isNear);
    }),
    { seed: 5, numRuns: 1000 },
  );
});
