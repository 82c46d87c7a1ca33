import type { Definition } from '../definition';
import { LOWERCASE } from '../filters/term-filters';
import { edgeGramSizes, gramSizes } from '../grams';
import type { Limits } from '../limits';
import { createToken, streamOf, type Tokenizer } from '../parts';
import { standardTokenizer } from '../standard/standard-analyzer';
import { charGroupTokenizer, letterTokenizer, maxTokenLength, whitespaceTokenizer } from './character-runs';
import { ngramTokenizer } from './ngram';
import { pathHierarchyTokenizer } from './path-hierarchy';
import { BETWEEN_MATCHES, patternTokenizer } from './pattern';

export const KEYWORD_TOKENIZER: Tokenizer = (text) => streamOf([createToken(text, 0, 0, text.length)]);

export const TOKENIZERS = new Map<string, (definition: Definition, limits: Limits) => Tokenizer>([
  ['char_group', charGroupTokenizer],
  ['edge_ngram', (definition) => ngramTokenizer(definition, edgeGramSizes(definition))],
  ['keyword', keywordTokenizer],
  ['letter', letterTokenizer],
  ['lowercase', lowercaseTokenizer],
  ['ngram', (definition, limits) => ngramTokenizer(definition, gramSizes(definition, limits.maxNgramDiff))],
  ['path_hierarchy', pathHierarchyTokenizer],
  ['pattern', (definition) => patternTokenizer(definition, definition.integer('group', BETWEEN_MATCHES, -1))],
  ['standard', (definition) => standardTokenizer(maxTokenLength(definition))],
  ['whitespace', whitespaceTokenizer],
]);

function keywordTokenizer(definition: Definition): Tokenizer {
  // Only a hint for Lucene's memory, with no bearing on the tokens.
  definition.integer('buffer_size', 0, 1);
  return KEYWORD_TOKENIZER;
}

function lowercaseTokenizer(): Tokenizer {
  const letters = letterTokenizer();
  return (text) => LOWERCASE.apply(letters(text), text.length);
}
