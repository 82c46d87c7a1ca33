import type { Settings } from '#events';

/** The index settings that bound how many tokens a filter may make of one. */
export interface Limits {
  maxNgramDiff: number;
  maxShingleDiff: number;
}

export function limitsOf(settings: Settings): Limits {
  return {
    maxNgramDiff: Number(settings['index.max_ngram_diff'] ?? 1),
    maxShingleDiff: Number(settings['index.max_shingle_diff'] ?? 3),
  };
}
