import type { Token } from '#analysis';
import type { PhraseSlot, SoughtText } from '#query';

/** A token that a query looks for. */
export interface Mark {
  start: number;
  end: number;
  position: number;
  term: string;
  /** Marks with the same key count as repeats in a passage's score. All terms of one wildcard share theirs. */
  key: string;
  boost: number;
  /** Which of the sought things it is, from 0. */
  clause: number;
  /** The first and last position of the phrase that it is part of. */
  phrase?: { first: number; last: number };
}

/** One value of a field, with its tokens and its marks in the order of their offsets. */
export interface MarkedValue {
  text: string;
  tokens: Token[];
  marks: Mark[];
}

export function findMarks(tokens: Token[], sought: SoughtText[]): Mark[] {
  if (sought.length === 0) return [];
  const byTerm = new Map<string, Token[]>();
  for (const token of tokens) {
    if (byTerm.has(token.term)) byTerm.get(token.term)!.push(token);
    else byTerm.set(token.term, [token]);
  }
  return sought.flatMap((item, clause) => {
    const markOf = ({ start, end, position, term }: Token): Mark => {
      const key = item.kind === 'predicate' ? item.description : term;
      return { start, end, position, term, key, boost: item.boost, clause };
    };
    if (item.kind === 'term') return (byTerm.get(item.term) ?? []).map(markOf);
    if (item.kind === 'predicate')
      return [...byTerm].flatMap(([term, same]) => (item.test(term) ? same.map(markOf) : []));
    return findPhrases(tokens, item.slots, item.slop).flatMap((words) => {
      const positions = words.map(({ position }) => position);
      const phrase = { first: Math.min(...positions), last: Math.max(...positions) };
      return words.map((word) => ({ ...markOf(word), phrase }));
    });
  });
}

export function byOffset(a: Mark, b: Mark): number {
  return a.start - b.start || a.end - b.end;
}

/** As in Lucene's highlighters, the words of an exact phrase keep their order, and with any slop they need not. */
function findPhrases(tokens: Token[], slots: PhraseSlot[], slop: number): Token[][] {
  const candidates = slots.map(({ terms, prefix }) =>
    tokens.filter(({ term }) =>
      prefix ? terms.some((start) => term.startsWith(start)) : terms.includes(term),
    ),
  );
  if (slots.length === 0 || candidates.some((list) => list.length === 0)) return [];
  const maxWidth = slots.at(-1)!.position - slots[0].position + slop;
  return slop === 0 ? orderedWindows(candidates, maxWidth) : unorderedWindows(candidates, maxWidth);
}

function orderedWindows(candidates: Token[][], maxWidth: number): Token[][] {
  const windows: Token[][] = [];
  const cursors = candidates.map(() => 0);
  for (const first of candidates[0]) {
    const words = [first];
    for (let slot = 1; slot < candidates.length; slot++) {
      const list = candidates[slot];
      while (cursors[slot] < list.length && list[cursors[slot]].position <= words[slot - 1].position)
        cursors[slot]++;
      if (cursors[slot] === list.length) return windows;
      words.push(list[cursors[slot]]);
    }
    if (words.at(-1)!.position - first.position <= maxWidth) windows.push(words);
  }
  return windows;
}

function unorderedWindows(candidates: Token[][], maxWidth: number): Token[][] {
  const windows: Token[][] = [];
  const cursors = candidates.map(() => 0);
  for (;;) {
    const words = candidates.map((list, slot) => list[cursors[slot]]);
    const positions = words.map(({ position }) => position);
    const first = Math.min(...positions);
    if (Math.max(...positions) - first <= maxWidth) windows.push(words);
    const earliest = positions.indexOf(first);
    if (++cursors[earliest] === candidates[earliest].length) return windows;
  }
}
