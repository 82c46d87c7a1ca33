import type { TermPattern } from '../terms/term-pattern';

/** The terms that equal a text, or start with it, but for the case of ASCII letters: `case_insensitive`. */
export function caselessPattern(text: string, extent: 'whole' | 'prefix'): TermPattern {
  const wanted = lowerAscii(text);
  return {
    description: extent === 'whole' ? text : `${text}*`,
    test: (term) =>
      (extent === 'prefix' || term.length === wanted.length) &&
      lowerAscii(term.slice(0, wanted.length)) === wanted,
  };
}

function lowerAscii(text: string): string {
  return text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}
