import fc from 'fast-check';
import { Analyzers } from './analyzers';
import { FILTERS } from './filters/registry';
import { custom, graphOf, settingsOf, termsOf } from './testing/analyzers';

describe('built-in analyzers', () => {
  it.each([
    ['simple', 'the@0 baker@1 s@2 ovens@3'],
    ['whitespace', "The@0 baker's@1 2@2 ovens@3"],
    ['keyword', "The baker's 2 ovens@0"],
    ['stop', 'baker@1 s@2 ovens@3'],
    ['pattern', 'the@0 baker@1 s@2 2@3 ovens@4'],
    ['english', 'baker@1 2@2 oven@3'],
    ['fingerprint', "2 baker's ovens the@0"],
  ])('%s', (name, graph) => {
    expect(graphOf(Analyzers.of({}).analyzer(name), "The baker's 2 ovens")).toBe(graph);
  });

  it('counts the positions of trailing stop words', () => {
    expect(
      Analyzers.of({})
        .analyzer('english')
        .analyze('bread of the', () => {}),
    ).toBe(3);
  });
});

describe('tokenizers', () => {
  it.each([
    [
      { type: 'ngram', min_gram: 2, max_gram: 3, token_chars: ['letter'] },
      'abc-d𝐀',
      ['ab', 'abc', 'bc', 'd𝐀'],
    ],
    [{ type: 'edge_ngram', max_gram: 3 }, 'a bc', ['a', 'a ', 'a b']],
    [{ type: 'char_group', tokenize_on_chars: ['digit', '-', '\\n'] }, 'a1b-c\nd e', ['a', 'b', 'c', 'd e']],
    [{ type: 'pattern', pattern: '<(\\p{Alpha}+)>', group: 1 }, '<a> <1> <bc>', ['a', 'bc']],
    [{ type: 'path_hierarchy' }, '/var/log', ['/var', '/var/log']],
    [{ type: 'path_hierarchy', delimiter: '.', reverse: true }, 'a.b.c', ['a.b.c', 'b.c', 'c']],
    [{ type: 'whitespace', max_token_length: 2 }, 'abc d\u00a0', ['ab', 'c', 'd\u00a0']],
    [{ type: 'lowercase' }, 'R2-D2', ['r', 'd']],
  ])('%j', (tokenizer, text, terms) => {
    expect(termsOf(custom({ tokenizer }), text)).toEqual(terms);
  });
});

describe('filters', () => {
  const synonyms = ['uk, great britain', 'lorry => truck'];

  it.each([
    [['uppercase'], 'straße', 'STRAßE@0'],
    [[{ type: 'asciifolding', preserve_original: true }], 'Ærø x', 'AEro@0 Ærø@0 x@1'],
    [['porter_stem'], 'possibly apology hopping ties as', 'possibl@0 apolog@1 hop@2 ti@3 as@4'],
    [[{ type: 'snowball', language: 'Spanish' }], 'gatos', 'gat@0'],
    [[{ type: 'keyword_marker', keywords: ['news'] }, 'stemmer'], 'news papers', 'news@0 paper@1'],
    [['keyword_repeat', 'stemmer', 'remove_duplicates'], 'cats nap', 'cats@0 cat@0 nap@1'],
    [[{ type: 'stemmer_override', rules: ['mice => mouse'] }, 'stemmer'], 'mice', 'mouse@0'],
    [[{ type: 'synonym', synonyms }], 'uk lorry', 'uk@0 great@0 britain@1 truck@1'],
    [[{ type: 'synonym_graph', synonyms }], 'uk lorry', 'great@0 uk@0+2 britain@1 truck@2'],
    [['lowercase', { type: 'synonym', synonyms: ['TV, Telly'] }], 'tv', 'tv@0 telly@0'],
    [[{ type: 'synonym_graph', synonyms: ['a b, c d'] }, 'flatten_graph'], 'a b e', 'c@0 a@0 d@1 b@1 e@2'],
    [['stop', 'shingle'], 'tea and cake', 'tea@0 tea _@0+2 _ cake@1+2 cake@2'],
    [[{ type: 'edge_ngram', min_gram: 2, max_gram: 3 }], 'x abcd', 'ab@1 abc@1'],
    [[{ type: 'stemmer', language: 'russian' }], 'ёлки', 'елк@0'],
    [['edge_ngram'], 'abc', 'a@0'],
    [['unique'], 'a b a c', 'a@0 b@1 c@2'],
    [[{ type: 'length', min: 2 }, 'reverse', { type: 'truncate', length: 2 }], 'a xyz', 'zy@1'],
    [[{ type: 'pattern_replace', pattern: '(\\d)-', replacement: '$1\\$' }], '1-2-3', '1$2$3@0'],
    [[{ type: 'pattern_capture', patterns: ['(\\d+)'] }], 'a12', 'a12@0 12@0'],
    [[{ type: 'word_delimiter_graph', catenate_words: true }], "Wi-Fi6 Al's", 'WiFi@0+2 Wi@0 Fi@1 6@2 Al@3'],
    [['elision', 'decimal_digit'], "l'an ٢٠", 'an@0 20@1'],
  ])('%j', (filter, text, graph) => {
    expect(graphOf(custom({ filter }), text)).toBe(graph);
  });

  it('never throws, and keeps positions in order and inside the count, in any combination', () => {
    const needOptions = /^(keep|keyword_marker|pattern_|stemmer_override|synonym)/;
    const names = [...FILTERS.keys()].filter((name) => !needOptions.test(name));
    const first = fc.constantFrom('stop', 'keyword_repeat');
    const second = fc
      .constantFrom('synonym', 'synonym_graph')
      .map((type) => ({ type, synonyms, lenient: true }));
    const unit = fc.constantFrom(
      'uk ',
      'great britain ',
      'lorry ',
      'the ',
      'A-1',
      '😀',
      '\ud800',
      '<b>',
      ' ',
    );
    const rest = fc.array(fc.constantFrom(...names), { maxLength: 3 });
    const property = fc.property(first, second, rest, fc.string({ unit }), (first, second, rest, text) => {
      const positions = [0];
      const analyzer = custom({ char_filter: ['html_strip'], filter: [first, second, ...rest] });
      const count = analyzer.analyze(text, (_, position) => positions.push(position));
      expect(positions).toEqual(positions.toSorted((a, b) => a - b));
      expect(count).toBeGreaterThan(positions.length > 1 ? positions.at(-1) : -1);
    });
    fc.assert(property, { seed: 4, numRuns: 1000 });
  });
});

describe('character filters', () => {
  it.each([
    ['html_strip', '<p>caf&eacute;</p><script>x</script><!-- y -->t<b>e</b>a', ['café 3-14', 'tea 46-56']],
    [{ type: 'mapping', mappings: ['& => and', ':) => '] }, ':)a & b', ['a 2-3', 'and 4-5', 'b 6-7']],
    [{ type: 'pattern_replace', pattern: '-+', replacement: ' ' }, 'a---b', ['a 0-1', 'b 4-5']],
  ])('%j keeps the offsets of the original text', (filter, text, tokens) => {
    const analyzer = custom({ char_filter: [filter] });
    expect(analyzer.tokens(text).map(({ term, start, end }) => `${term} ${start}-${end}`)).toEqual(tokens);
  });
});

describe('Analyzers', () => {
  it('takes a word as long as a document can be', () => {
    const analyzer = custom({
      char_filter: ['html_strip'],
      tokenizer: { type: 'edge_ngram', token_chars: ['letter'] },
    });
    expect(termsOf(analyzer, `<${'я'.repeat(7_000_000)}`)).toEqual(['я', 'яя']);
  });

  it('uses the defaults that an index defines', () => {
    const analyzers = Analyzers.of({
      'index.analysis.analyzer.default.type': 'english',
      'index.analysis.analyzer.default_search.type': 'whitespace',
    });
    expect(termsOf(analyzers.default, 'Cats')).toEqual(['cat']);
    expect(termsOf(analyzers.defaultSearchQuote, 'Cats')).toEqual(['Cats']);
  });

  it('normalises a term without stemming it', () => {
    expect(custom({ filter: ['lowercase', 'asciifolding', 'stemmer'] }).normalize('Cafés')).toBe('cafes');
  });

  it('builds normalizers', () => {
    const analyzers = Analyzers.of({ 'index.analysis.normalizer.tidy.filter': ['trim', 'uppercase'] });
    expect(analyzers.normalizer('tidy').normalize(' a b ')).toBe('A B');
    expect(analyzers.normalizer('lowercase').normalize('A B')).toBe('a b');
  });

  it.each([
    [settingsOf({ tokenizer: 'constructor' }), 'no tokenizer [constructor]'],
    [{ 'index.analysis.filter.unused.type': 'hunspell' }, 'the type [hunspell] of filter [unused]'],
    [settingsOf({ filter: [{ type: 'stop', stop_words: 'a' }] }), 'the option [stop_words]'],
    [settingsOf({ filter: [{ type: 'stop', stopwords: '_french_' }] }), '[_french_]'],
    [
      settingsOf({ filter: [{ type: 'keyword_marker', keywords_pattern: 'a.', ignore_case: true }] }),
      '[ignore_case]',
    ],
    [settingsOf({ filter: [{ type: 'synonym', synonyms_path: 'x.txt' }] }), '[synonyms_path]'],
    [settingsOf({ filter: ['stop', { type: 'synonym', synonyms: ['the end, finish'] }] }), '[the end]'],
    [settingsOf({ tokenizer: { type: 'ngram', max_gram: 9 } }), '[index.max_ngram_diff]'],
    [settingsOf({ tokenizer: { type: 'pattern', pattern: 'a(?=b)' } }), 'no lookahead'],
    [settingsOf({ tokenizer: { type: 'pattern', pattern: '[a-z&&[^b]]' } }), 'intersected'],
    [
      settingsOf({ filter: [{ type: 'pattern_replace', pattern: 'a', replacement: '$1' }] }),
      'names no group',
    ],
    [{ 'index.analysis.normalizer.n.filter': 'stop' }, 'a normalizer cannot use [stop]'],
    [{ 'index.analysis.analyser.a.type': 'simple' }, '[index.analysis.analyser.a.type]'],
  ])('refuses %j', (settings, message) => {
    expect(() => Analyzers.of(settings)).toThrow(
      expect.objectContaining({
        type: 'illegal_argument_exception',
        message: expect.stringContaining(message),
      }),
    );
  });
});
