import { lowerCase } from '../letter-case';
import type { TokenFilter } from '../parts';

/** A filter that rewrites each term alone. */
export function rewriting(rewrite: (term: string) => string): TokenFilter {
  return {
    apply(stream) {
      for (const token of stream.tokens) token.term = rewrite(token.term);
      return stream;
    },
  };
}

/** The same, for a rewrite that also suits normalizers and parts of words. */
export function normalizing(normalize: (term: string) => string): TokenFilter {
  return { ...rewriting(normalize), normalize };
}

export const LOWERCASE = normalizing(lowerCase);
