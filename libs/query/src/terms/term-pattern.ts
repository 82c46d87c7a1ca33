import type { Sought } from '#mapping';
import { compareTerms, type TermDictionary } from '#segments';
import type { Checkpoint } from '../checkpoint';
import { MAX_CODE_POINT } from '../patterns/expressions';

/** Terms read from a dictionary at a time, between two checkpoints. */
export const TERMS_PER_BATCH = 2048;
/** Characters from which testing one term can take as long as a batch of words does. */
const LONG_TERM = 256;

/** A set of terms that is defined by a rule. */
export interface TermPattern {
  description: string;
  /** No term below this one is in the set. */
  from?: string;
  /** Only terms below this one are in the set. */
  below?: string;
  /** Without it, every term between the bounds is in the set. */
  test?(term: string): boolean;
}

export interface FoundTerm {
  ordinal: number;
  term: string;
}

/** The bounds of the terms that start with `prefix`. */
export function prefixBounds(prefix: string): Pick<TermPattern, 'from' | 'below'> {
  const points = Array.from(prefix, (letter) => letter.codePointAt(0) ?? 0);
  const last = points.findLastIndex((point) => point < MAX_CODE_POINT);
  if (last < 0) return { from: prefix };
  const next = points[last] === 0xd7ff ? 0xe000 : points[last] + 1;
  return { from: prefix, below: Array.from(prefix).slice(0, last).join('') + String.fromCodePoint(next) };
}

export function prefixPattern(prefix: string): TermPattern {
  return { description: `${prefix}*`, ...prefixBounds(prefix) };
}

export function rangePattern({ from, to, includeFrom, includeTo }: Sought & { kind: 'terms' }): TermPattern {
  const successor = (term?: string) => (term === undefined ? undefined : `${term}\0`);
  return {
    description: `${includeFrom ? '[' : '{'}${from ?? '*'} TO ${to ?? '*'}${includeTo ? ']' : '}'}`,
    from: includeFrom ? from : successor(from),
    below: includeTo ? successor(to) : to,
  };
}

export function fitsPattern({ from, below, test }: TermPattern, term: string): boolean {
  if (from !== undefined && compareTerms(term, from) < 0) return false;
  if (below !== undefined && compareTerms(term, below) >= 0) return false;
  return test?.(term) ?? true;
}

/** The first ordinal between a pattern's bounds, and the one after the last. */
export async function ordinalBounds(
  dictionary: TermDictionary,
  { from, below }: TermPattern,
): Promise<[start: number, end: number]> {
  const start = from === undefined ? 0 : await dictionary.ceiling(from);
  const end = below === undefined ? dictionary.size : await dictionary.ceiling(below);
  return [start, Math.max(start, end)];
}

/** The dictionary's terms that fit a pattern, in order and in batches. Some may be in invisible rows only. */
export async function* findTerms(
  dictionary: TermDictionary,
  pattern: TermPattern,
  checkpoint: Checkpoint,
): AsyncGenerator<FoundTerm[]> {
  const [start, end] = await ordinalBounds(dictionary, pattern);
  for (let first = start; first < end; first += TERMS_PER_BATCH) {
    const terms = await dictionary.terms(first, Math.min(end, first + TERMS_PER_BATCH));
    const found: FoundTerm[] = [];
    for (let i = 0; i < terms.length; i++) {
      if (terms[i].length > LONG_TERM) await checkpoint.pause();
      if (pattern.test?.(terms[i]) ?? true) found.push({ ordinal: first + i, term: terms[i] });
    }
    await checkpoint.pause();
    yield found;
  }
}
