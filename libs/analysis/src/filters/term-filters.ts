import type { Token } from '../analyzer';
import type { Definition } from '../definition';
import { compilePattern, compileReplacement, replaceMatches } from '../java-pattern';
import { lowerCase } from '../letter-case';
import { checkTokenCount } from '../limits';
import type { TokenFilter } from '../parts';
import { foldToAscii } from './ascii-folding';

const FRENCH_ARTICLES = 'l m t qu n s j d c jusqu quoiqu lorsqu puisqu'.split(' ');
const DIGIT = /\p{Nd}/u;

/** A filter that changes each token alone. */
function changing(change: (token: Token) => void): TokenFilter {
  return {
    apply(stream) {
      for (const token of stream.tokens) change(token);
      return stream;
    },
  };
}

export function heedingKeywords(change: (token: Token) => void): TokenFilter {
  return { ...changing(change), usesKeyword: true };
}

export function rewriting(rewrite: (term: string) => string): TokenFilter {
  return changing((token) => (token.term = rewrite(token.term)));
}

/** A rewrite that also suits normalizers and parts of words. */
export function normalizing(normalize: (term: string) => string): TokenFilter {
  return { ...rewriting(normalize), normalize };
}

/** A filter that puts any number of terms in the place of each. */
export function expanding(expand: (term: string) => string[]): TokenFilter {
  return {
    apply({ tokens, positions }) {
      const expanded: Token[] = [];
      for (const token of tokens) {
        for (const term of expand(token.term)) expanded.push({ ...token, term });
        checkTokenCount(expanded.length);
      }
      return { tokens: expanded, positions };
    },
  };
}

export const LOWERCASE = normalizing(lowerCase);

export function asciiFolding(definition: Definition): TokenFilter {
  const folding = normalizing(foldToAscii);
  if (!definition.flag('preserve_original', false)) return folding;
  const both = expanding((term) => [...new Set([foldToAscii(term), term])]);
  return { ...both, normalize: foldToAscii, inSynonymRules: folding };
}

export function truncate(definition: Definition): TokenFilter {
  const length = definition.integer('length', 10, 1);
  return heedingKeywords((token) => {
    if (!token.keyword) token.term = token.term.slice(0, length);
  });
}

export function patternReplace(definition: Definition): TokenFilter {
  const pattern = compilePattern(definition.requiredText('pattern'), definition);
  const replacementOf = compileReplacement(pattern, definition);
  const all = definition.flag('all', true);
  return normalizing((term) => replaceMatches(term, pattern, replacementOf, all));
}

export function patternCapture(definition: Definition): TokenFilter {
  const patterns = definition.rules('patterns').map((source) => compilePattern(source, definition));
  const keepsOriginal = definition.flag('preserve_original', true);
  return expanding((term) => {
    const captures: { start: number; text: string }[] = [];
    for (const pattern of patterns) {
      for (const match = pattern.matcher(term); match.find();) {
        for (let group = 1; group <= pattern.groupCount(); group++) {
          const text = match.group(group);
          if (text && !(keepsOriginal && text === term)) captures.push({ start: match.start(group), text });
        }
      }
    }
    const terms = captures.sort((a, b) => a.start - b.start).map(({ text }) => text);
    return keepsOriginal || terms.length === 0 ? [term, ...terms] : terms;
  });
}

export function elision(definition: Definition): TokenFilter {
  const listed = definition.list('articles');
  const fold = definition.flag('articles_case', !listed) ? lowerCase : (article: string) => article;
  const articles = new Set((listed ?? FRENCH_ARTICLES).map(fold));
  return normalizing((term) => {
    const apostrophe = term.search(/['’]/);
    return apostrophe >= 0 && articles.has(fold(term.slice(0, apostrophe)))
      ? term.slice(apostrophe + 1)
      : term;
  });
}

/** Unicode lays out every script's digits in runs of ten, from zero. */
export function toAsciiDigits(term: string): string {
  return term.replace(/(?![0-9])\p{Nd}/gu, (digit) => {
    const codePoint = digit.codePointAt(0)!;
    let zero = codePoint;
    while (DIGIT.test(String.fromCodePoint(zero - 1))) zero--;
    return String((codePoint - zero) % 10);
  });
}
