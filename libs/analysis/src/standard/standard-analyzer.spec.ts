import fc from 'fast-check';
import { STANDARD_ANALYZER } from '../analyzers';
import { termsOf } from '../testing/analyzers';

describe('the standard analyzer', () => {
  it.each([
    [
      "Don't e-mail j.doe@Example.com: 1,234.50 v2.x",
      ["don't", 'e', 'mail', 'j.doe', 'example.com', '1,234.50', 'v2', 'x'],
    ],
    ['snake_case ___ _a a:b 1:2', ['snake_case', '_a', 'a:b', '1', '2']],
    ['Crème ΟΔΟΣ İzmir', ['crème', 'οδοσ', 'izmir']],
    ['צה"ל', ['צה"ל']],
    ['👩🏽‍🚀🇳🇴🇸🇪#️⃣ ★', ['👩🏽‍🚀', '🇳🇴', '🇸🇪', '#️⃣', '★']],
  ])('splits %s', (text, terms) => {
    expect(termsOf(STANDARD_ANALYZER, text)).toEqual(terms);
  });

  it('keeps of a long run of underscores what fits in the word after it', () => {
    expect(termsOf(STANDARD_ANALYZER, `${'_'.repeat(1_000_000)}a __ _b`)).toEqual([
      `${'_'.repeat(254)}a`,
      '_b',
    ]);
  });

  it('tells the scripts apart', () => {
    const tokens = STANDARD_ANALYZER.tokens('東京のタワー 서울 ภาษาไทย 42 b2 🙂');
    expect(tokens.map(({ term, type }) => term + type).join(' ')).toBe(
      '東<IDEOGRAPHIC> 京<IDEOGRAPHIC> の<HIRAGANA> タワー<KATAKANA> 서울<HANGUL> ภาษาไทย<SOUTHEAST_ASIAN> 42<NUM> b2<ALPHANUM> 🙂<EMOJI>',
    );
  });

  it('cuts a long word into several tokens', () => {
    expect(termsOf(STANDARD_ANALYZER, 'x'.repeat(600)).map((term) => term.length)).toEqual([255, 255, 90]);
  });

  it.each([
    [
      'ASCII',
      fc.oneof(
        fc.constantFrom(...`aZ09_.,;:' `, 'y'.repeat(127)),
        fc.string({ unit: 'binary-ascii', maxLength: 1 }),
      ),
    ],
    [
      'any',
      fc.oneof(fc.constantFrom(...`aİΣ1.' \u0301\u200d😀`), fc.string({ unit: 'binary', maxLength: 1 })),
    ],
  ])('gives the same tokens on its fast path as on the general one, for %s text', (_, unit) => {
    const property = fc.property(fc.string({ unit, maxLength: 30, size: 'max' }), (text) => {
      const fast = [];
      const positions = STANDARD_ANALYZER.analyze(text, (...token) => fast.push(token));
      const general = STANDARD_ANALYZER.tokens(text).map(({ term, position, start, end }) => [
        term,
        position,
        start,
        end,
      ]);
      expect([fast, positions]).toEqual([general, general.length]);
    });
    fc.assert(property, { seed: 29, numRuns: 2000 });
  });
});
