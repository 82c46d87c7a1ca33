import { Boundaries } from './boundaries';
import { bestFragments, opening, type Fragment, type Range } from './fragment';
import type { Mark, MarkedValue } from './marks';
import type { FieldOptions } from './options';

/** Passages are scored by BM25, as if each were a document and a usual one had `PIVOT` characters. */
const K1 = 1.2;
const B = 0.75;
const PIVOT = 87;

/** Gives the passage around an offset. Offsets must ascend from call to call. */
type PassageFinder = (offset: number) => Range;

/** The default highlighter: whole sentences where they fit the fragment size, chosen by BM25. */
export function unifiedFragments(
  values: MarkedValue[],
  options: FieldOptions,
  isKeyword: boolean,
): Fragment[] {
  const distinct = values.map(({ marks }) => withoutRepeats(marks));
  const frequencies = countKeys(distinct.flat());
  const fieldLength = values.reduce((sum, { text }) => sum + text.length + 1, -1);
  const isWhole = isKeyword || options.numberOfFragments === 0;
  const fragments: Fragment[] = [];
  let valueStart = 0;
  values.forEach(({ text }, index) => {
    const find = isWhole ? () => ({ start: 0, end: text.length }) : passageFinder(text, options);
    for (const { marks, start, end } of passagesOf(distinct[index], find)) {
      const earliness = 1 + 1 / Math.log(PIVOT + valueStart + start);
      const score = earliness * relevance(countKeys(marks), end - start, frequencies, fieldLength);
      fragments.push({ text, start, end, tagged: marks, score });
    }
    valueStart += text.length + 1;
  });
  return fragments.length > 0 ? bestFragments(fragments, options) : summary(values, options.noMatchSize);
}

function passagesOf(marks: Mark[], find: PassageFinder): (Range & { marks: Mark[] })[] {
  const passages: (Range & { marks: Mark[] })[] = [];
  for (const mark of marks) {
    if (mark.start >= (passages.at(-1)?.end ?? 0)) passages.push({ ...find(mark.start), marks: [] });
    passages.at(-1)!.marks.push(mark);
  }
  return passages;
}

function passageFinder(text: string, { boundaryScanner, fragmentSize }: FieldOptions): PassageFinder {
  if (boundaryScanner !== 'word' && fragmentSize > 0) return boundedSentences(text, fragmentSize);
  const boundaries = new Boundaries(text, boundaryScanner === 'word' ? 'word' : 'sentence');
  return (offset) => ({ start: boundaries.preceding(offset + 1), end: boundaries.following(offset) });
}

/** Takes as many sentences as fit `size`, and cuts one that is too long at the words around the match. */
function boundedSentences(text: string, size: number): PassageFinder {
  const sentences = new Boundaries(text, 'sentence');
  const words = new Boundaries(text, 'word');
  let windowEnd = 0;
  let end = 0;
  return (offset) => {
    const inside = offset + 1;
    let start = end;
    if (inside >= windowEnd) {
      start = sentences.preceding(inside);
      windowEnd = sentences.following(offset);
      while (windowEnd < text.length && sentences.following(windowEnd) - start <= size) {
        windowEnd = sentences.following(windowEnd);
      }
    }
    end = windowEnd;
    if (end - start > size) {
      if (inside - size > start) start = Math.max(start, words.preceding(inside - size));
      const reach = Math.max(inside, start + size);
      if (reach < windowEnd) end = Math.min(windowEnd, words.following(reach));
    }
    return { start, end };
  };
}

function relevance(
  inPassage: Map<string, number>,
  length: number,
  inField: Map<string, number>,
  fieldLength: number,
): number {
  const lengthNorm = K1 * (1 - B + (B * length) / PIVOT);
  const passageCount = 1 + fieldLength / PIVOT;
  let score = 0;
  for (const [key, frequency] of inPassage) {
    const weight = (K1 + 1) * Math.log(1 + (passageCount + 0.5) / (inField.get(key)! + 0.5));
    score += (weight * frequency) / (frequency + lengthNorm);
  }
  return score;
}

function summary(values: MarkedValue[], size: number): Fragment[] {
  const text = values.find((value) => value.text !== '')?.text;
  return text && size > 0 ? opening(text, new Boundaries(text, 'word').following(size)) : [];
}

function withoutRepeats(marks: Mark[]): Mark[] {
  return [...new Map(marks.map((mark) => [`${mark.position} ${mark.start} ${mark.key}`, mark])).values()];
}

function countKeys(marks: Mark[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const { key } of marks) counts.set(key, (counts.get(key) ?? 0) + 1);
  return counts;
}
