import type { Definition } from './definition';

/** How to cut a word into n-grams. Sizes count code points. */
export interface GramSizes {
  min: number;
  max: number;
  edgeOnly: boolean;
}

export function edgeGramSizes(definition: Definition): GramSizes {
  const min = definition.integer('min_gram', 1, 1);
  const max = definition.integer('max_gram', 2, 1);
  if (min > max) throw definition.invalid(`[min_gram] ${min} must not be greater than [max_gram] ${max}`);
  return { min, max, edgeOnly: true };
}

export function gramSizes(definition: Definition, maxNgramDiff: number): GramSizes {
  const { min, max } = edgeGramSizes(definition);
  if (max - min > maxNgramDiff) {
    throw definition.invalid(
      `[max_gram] and [min_gram] differ by ${max - min}, and may by ${maxNgramDiff}; raise [index.max_ngram_diff]`,
    );
  }
  return { min, max, edgeOnly: false };
}

/** Gives the UTF-16 range of each gram, by start and then by length. */
export function forEachGram(
  word: string,
  sizes: GramSizes,
  take: (start: number, end: number) => void,
): void {
  const after = (at: number) => at + (word.codePointAt(at)! > 0xffff ? 2 : 1);
  for (let start = 0; start < word.length; start = after(start)) {
    for (let end = start, size = 1; end < word.length && size <= sizes.max; size++) {
      end = after(end);
      if (size >= sizes.min) take(start, end);
    }
    if (sizes.edgeOnly) return;
  }
}
