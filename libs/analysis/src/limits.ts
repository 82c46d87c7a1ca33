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
