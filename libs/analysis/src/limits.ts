import { illegalArgument } from '#errors';
import type { Settings } from '#events';
import { INDEX_SETTINGS } from '#settings';

/** The index settings that bound the number of tokens. */
export interface Limits {
  maxNgramDiff: number;
  maxShingleDiff: number;
  /** For one call of `_analyze`. */
  maxTokenCount: number;
}

export function limitsOf(settings: Settings): Limits {
  return {
    maxNgramDiff: INDEX_SETTINGS.number(settings, 'index.max_ngram_diff'),
    maxShingleDiff: INDEX_SETTINGS.number(settings, 'index.max_shingle_diff'),
    maxTokenCount: INDEX_SETTINGS.number(settings, 'index.analyze.max_token_count'),
  };
}

/** Tokens that a tokenizer or filter may make of one text. They are held all at once, at over 100 bytes each. */
const MAX_TOKENS = 1_000_000;

export function checkTokenCount(count: number): void {
  if (count <= MAX_TOKENS) return;
  throw illegalArgument(
    `the analyzer makes more tokens of one text than the limit of ${MAX_TOKENS}; split the text into several values`,
  );
}

/** Characters that a filter may make of one text, twice the largest document. Each filter can multiply them. */
const MAX_CHARACTERS = 16_000_000;

export function checkCharacterCount(count: number): void {
  if (count <= MAX_CHARACTERS) return;
  throw illegalArgument(
    `the analyzer makes more characters of one text than the limit of ${MAX_CHARACTERS}; split the text into several values`,
  );
}

/** The tokenizers and filters with which even a short text can reach those two limits. */
export const MULTIPLYING_TYPES = new Set([
  'edge_ngram',
  'keyword_repeat',
  'mapping',
  'ngram',
  'path_hierarchy',
  'pattern_capture',
  'pattern_replace',
  'shingle',
  'stemmer_override',
  'synonym',
  'synonym_graph',
  'word_delimiter_graph',
]);
