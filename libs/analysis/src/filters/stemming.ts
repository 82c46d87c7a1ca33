import { LRUCache } from 'lru-cache';
import { unsupported } from '#errors';
import type { Definition } from '../definition';
import { compilePattern } from '../java-pattern';
import type { TokenFilter } from '../parts';
import { splitRule } from '../rules';
import { porterStem } from './porter';
import { wordTest } from './selection';
import { heedingKeywords, rewriting } from './term-filters';

/** In words, for each language. A few thousand words make up most of any text. */
const STEM_CACHE_SIZE = 20_000;
/** In UTF-16 units. V8 keeps a longer word as a view of its whole text, which a cache would hold on to. */
const MAX_CACHED_WORD_LENGTH = 12;

const SNOWBALL_LANGUAGES = new Set(
  (
    'armenian basque catalan danish dutch english finnish french german hungarian irish italian norwegian ' +
    'porter portuguese romanian russian spanish swedish turkish'
  ).split(' '),
);
const snowballFilters = new Map<string, TokenFilter>();

export const PORTER_STEM = stemming(cached(porterStem));
export const ENGLISH_POSSESSIVE = rewriting((term) => term.replace(/['’＇][sS]$/, ''));

export function stemmer(definition: Definition): TokenFilter {
  const language = languageOf(definition);
  if (language === 'english' || language === 'porter') return PORTER_STEM;
  if (language === 'possessive_english') return ENGLISH_POSSESSIVE;
  if (language === 'minimal_english') return stemming(stripEnglishPlural);
  return snowballFor(language === 'porter2' ? 'english' : language);
}

export function snowball(definition: Definition): TokenFilter {
  return snowballFor(languageOf(definition));
}

export function protecting(isKeyword: (term: string) => boolean): TokenFilter {
  return heedingKeywords((token) => (token.keyword ||= isKeyword(token.term)));
}

export function keywordMarker(definition: Definition): TokenFilter {
  const ignoreCase = definition.flag('ignore_case', false);
  const source = definition.text('keywords_pattern');
  if (source === undefined) return protecting(wordTest(definition.requiredList('keywords'), ignoreCase));
  if (definition.has('keywords')) throw definition.invalid('give [keywords] or [keywords_pattern], not both');
  if (ignoreCase) throw definition.invalid('[ignore_case] is for [keywords]; in a pattern, write (?i)');
  const pattern = compilePattern(source, definition);
  return protecting((term) => pattern.matches(term));
}

/** Doubles each token, so that a stemmer further on leaves one of the two as it is. */
export const KEYWORD_REPEAT: TokenFilter = {
  usesKeyword: true,
  apply: ({ tokens, positions }) => ({
    tokens: tokens.flatMap((token) => [true, false].map((keyword) => ({ ...token, keyword }))),
    positions,
  }),
};

export function stemmerOverride(definition: Definition): TokenFilter {
  const stems = new Map<string, string>();
  for (const rule of definition.rules('rules').toReversed()) {
    const [words, stem] = splitRule(rule, definition);
    if (stem === '') throw definition.invalid(`the rule [${rule}] gives no stem`);
    for (const word of words.split(',')) stems.set(word.trim(), stem);
  }
  return heedingKeywords((token) => {
    const stem = token.keyword ? undefined : stems.get(token.term);
    if (stem !== undefined) Object.assign(token, { term: stem, keyword: true });
  });
}

function languageOf(definition: Definition): string {
  const name = definition.text('name');
  return (definition.text('language') ?? name ?? 'english').toLowerCase();
}

function snowballFor(language: string): TokenFilter {
  if (!SNOWBALL_LANGUAGES.has(language)) throw unsupported(`the stemmer language [${language}]`);
  if (!snowballFilters.has(language)) {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded on first use, for a quick start
    const { newStemmer } = require('snowball-stemmers') as typeof import('snowball-stemmers');
    const algorithm = newStemmer(language);
    // Later releases of the Russian algorithm, Lucene's among them, read ё as е.
    const respell = (word: string) => (language === 'russian' ? word.replaceAll('ё', 'е') : word);
    snowballFilters.set(language, stemming(cached((word) => algorithm.stem(respell(word)))));
  }
  return snowballFilters.get(language)!;
}

function stemming(stem: (word: string) => string): TokenFilter {
  return heedingKeywords((token) => {
    if (!token.keyword) token.term = stem(token.term);
  });
}

function cached(stem: (word: string) => string): (word: string) => string {
  let stems: LRUCache<string, string> | undefined;
  return (word) => {
    stems ??= new LRUCache({ max: STEM_CACHE_SIZE, memoMethod: stem });
    return word.length > MAX_CACHED_WORD_LENGTH ? stem(word) : stems.memo(word);
  };
}

/** Harman's S-stemmer. */
function stripEnglishPlural(word: string): string {
  if (word.length < 3 || !/[^us]s$/.test(word)) return word;
  if (/[^ae]ies$/.test(word)) return `${word.slice(0, -3)}y`;
  return /[iaoe]es$/.test(word) ? word : word.slice(0, -1);
}
