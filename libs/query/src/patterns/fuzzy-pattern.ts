import { illegalArgument } from '#errors';
import type { RankedPattern } from '../terms/term-expansion';
import { prefixBounds } from '../terms/term-pattern';
import { editDistance } from './edit-distance';

/** Lucene allows no more, since nearly every short word is within three edits of every other. */
export const MAX_EDITS = 2;

/** The edits allowed in a word of so many letters. */
export type Fuzziness = (length: number) => number;

const SURROGATE = /[\ud800-\udbff]/;

/** Reads `0`, `1`, `2`, `AUTO` or `AUTO:3,6`. Throws `illegal_argument_exception`. */
export function parseFuzziness(text: string): Fuzziness {
  const auto = /^auto(?::(\d+),(\d+))?$/i.exec(text);
  if (auto) {
    const [low, high] = [Number(auto[1] ?? 3), Number(auto[2] ?? 6)];
    if (low <= high) return (length) => (length < low ? 0 : length < high ? 1 : 2);
  }
  if (/^\d+(\.\d+)?$/.test(text)) return () => Math.min(MAX_EDITS, Math.trunc(Number(text)));
  throw illegalArgument(`[fuzziness] must be 0, 1, 2, AUTO or AUTO:low,high, not [${text}]`);
}

/** The terms near a word. Their rank is the share of the shorter one's letters that need no edit. */
export function fuzzyPattern(
  word: string,
  edits: number,
  prefixLength: number,
  swaps: boolean,
): RankedPattern {
  const letters = lettersOf(word);
  const prefix = [...word].slice(0, prefixLength).join('');
  const rest = lettersOf(word.slice(prefix.length));
  const letterSet = letterSetOf(word);
  const distance = (term: string) => editDistance(rest, lettersOf(term.slice(prefix.length)), edits, swaps);
  return {
    description: `${word}~${edits}`,
    ...(edits === 0 ? { from: word, below: `${word}\0` } : prefixBounds(prefix)),
    test: (term) => hasLettersNear(letterSetOf(term), letterSet, edits) && distance(term) <= edits,
    rank: (term) =>
      term === word
        ? 1
        : Math.fround(1 - Math.fround(distance(term) / Math.min(letters.length, lettersOf(term).length))),
  };
}

function lettersOf(text: string): ArrayLike<string> {
  return SURROGATE.test(text) ? [...text] : text;
}

/** A bit for each letter, by the low five bits of its first UTF-16 unit. */
function letterSetOf(text: string): number {
  let bits = 0;
  for (let at = 0; at < text.length; at++) {
    const unit = text.charCodeAt(at);
    if (unit < 0xdc00 || unit > 0xdfff) bits |= 1 << (unit & 31);
  }
  return bits;
}

/** An edit brings at most one letter and takes at most one, which rules out most terms with no search for edits. */
function hasLettersNear(a: number, b: number, edits: number): boolean {
  let [brought, taken] = [a & ~b, b & ~a];
  for (let edit = 0; edit < edits; edit++) {
    brought &= brought - 1;
    taken &= taken - 1;
  }
  return brought === 0 && taken === 0;
}
