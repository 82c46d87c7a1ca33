import { Chain } from './chain';
import type { Definition } from './definition';
import { foldToAscii } from './filters/ascii-folding';
import { dropping, fingerprint, stopWords, wordTest } from './filters/selection';
import { ENGLISH_POSSESSIVE, PORTER_STEM, protecting } from './filters/stemming';
import { LOWERCASE, rewriting } from './filters/term-filters';
import type { TokenFilter, Tokenizer } from './parts';
import { DEFAULT_MAX_TOKEN_LENGTH, StandardAnalyzer, standardTokenizer } from './standard/standard-analyzer';
import { letterTokenizer, maxTokenLength, whitespaceTokenizer } from './tokenizers/character-runs';
import { BETWEEN_MATCHES, patternTokenizer } from './tokenizers/pattern';
import { KEYWORD_TOKENIZER } from './tokenizers/registry';

export const ANALYZERS = new Map<string, (definition: Definition, name: string) => Chain>([
  ['english', english],
  ['fingerprint', fingerprintAnalyzer],
  ['keyword', (_, name) => builtIn(name, KEYWORD_TOKENIZER)],
  ['pattern', pattern],
  ['simple', (_, name) => builtIn(name, letterTokenizer(), LOWERCASE)],
  ['standard', standard],
  ['stop', stop],
  ['whitespace', (definition, name) => builtIn(name, whitespaceTokenizer(definition))],
]);

function builtIn(name: string, tokenizer: Tokenizer, ...filters: TokenFilter[]): Chain {
  return new Chain({
    builtIn: name,
    charFilters: [],
    tokenizer: { name, part: tokenizer },
    filters: filters.map((part) => ({ name, part })),
  });
}

function standard(definition: Definition, name: string): Chain {
  const maxLength = maxTokenLength(definition);
  const words = stopWords(definition, '_none_');
  if (maxLength === DEFAULT_MAX_TOKEN_LENGTH && words.length === 0) return new StandardAnalyzer(name);
  return builtIn(name, standardTokenizer(maxLength), LOWERCASE, dropping(words));
}

function stop(definition: Definition, name: string): Chain {
  return builtIn(name, letterTokenizer(), LOWERCASE, dropping(stopWords(definition, '_english_')));
}

function pattern(definition: Definition, name: string): Chain {
  const lowering = definition.flag('lowercase', true) ? [LOWERCASE] : [];
  const tokenizer = patternTokenizer(definition, BETWEEN_MATCHES);
  return builtIn(name, tokenizer, ...lowering, dropping(stopWords(definition, '_none_')));
}

function english(definition: Definition, name: string): Chain {
  const stopping = dropping(stopWords(definition, '_english_'));
  const exclusions = protecting(wordTest(definition.list('stem_exclusion') ?? [], false));
  return builtIn(name, standardTokenizer(), ENGLISH_POSSESSIVE, LOWERCASE, stopping, exclusions, PORTER_STEM);
}

function fingerprintAnalyzer(definition: Definition, name: string): Chain {
  const stopping = dropping(stopWords(definition, '_none_'));
  return builtIn(
    name,
    standardTokenizer(),
    LOWERCASE,
    rewriting(foldToAscii),
    stopping,
    fingerprint(definition),
  );
}
