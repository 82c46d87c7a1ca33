import { bestFragments, mergeOverlaps, opening, type Fragment } from './fragment';
import type { Mark, MarkedValue } from './marks';
import type { FieldOptions } from './options';

/** The `plain` highlighter: it cuts each value into even pieces, and prefers those with most distinct terms. */
export function plainFragments(values: MarkedValue[], options: FieldOptions): Fragment[] {
  // OpenSearch lists the best of each value first, even where `order` is not `score`.
  const byScore = { ...options, order: 'score' as const };
  const fragments = values.flatMap((value) => bestFragments(fragmentsOf(value, options), byScore));
  if (fragments.length > 0) {
    return options.order === 'score'
      ? bestFragments(fragments, options)
      : fragments.slice(0, options.numberOfFragments || undefined);
  }
  return values.length > 0 && options.noMatchSize > 0 ? summary(values[0], options.noMatchSize) : [];
}

function fragmentsOf(value: MarkedValue, options: FieldOptions): Fragment[] {
  const { text, marks } = value;
  const cuts = options.numberOfFragments === 0 ? [] : cutsOf(value, options);
  let next = 0;
  return [...cuts, text.length].flatMap((end, index) => {
    const first = next;
    while (next < marks.length && marks[next].start < end) next++;
    const tagged = marks.slice(first, next);
    return tagged.length > 0
      ? { text, start: cuts[index - 1] ?? 0, end, tagged, score: scoreOf(tagged) }
      : [];
  });
}

/** The `span` fragmenter, unlike `simple`, makes no cut inside a phrase or close to the end. */
function cutsOf({ text, tokens, marks }: MarkedValue, { fragmenter, fragmentSize }: FieldOptions): number[] {
  const isSpan = fragmenter === 'span';
  const phraseEnds = new Map(
    marks.flatMap(({ phrase }) => (phrase && isSpan ? [[phrase.first, phrase.last]] : [])),
  );
  const marked = new Set(marks.map(({ position }) => position));
  const shortestTail = isSpan ? fragmentSize >>> 1 : 0;
  const groups = mergeOverlaps(tokens);
  const cuts: number[] = [];
  let heldUntil = -1;
  for (let index = 1; index < groups.length; index++) {
    const { position, end } = groups[index];
    if (position <= heldUntil) continue;
    if (marked.has(position) && phraseEnds.has(position - 1)) heldUntil = phraseEnds.get(position - 1)! + 1;
    const isDue = end >= fragmentSize * (cuts.length + 1) && text.length - end >= shortestTail;
    if (isDue) cuts.push(groups[index - 1].end);
  }
  return cuts;
}

function scoreOf(marks: Mark[]): number {
  const boosts = new Map<string, number>();
  for (const { term, boost } of marks) boosts.set(term, Math.max(boost, boosts.get(term) ?? 0));
  return [...boosts.values()].reduce((sum, boost) => sum + boost, 0);
}

function summary({ text, tokens }: MarkedValue, size: number): Fragment[] {
  return opening(text, tokens.findLast(({ end }) => end <= size)?.end ?? 0);
}
