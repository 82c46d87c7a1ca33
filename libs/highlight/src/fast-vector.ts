import { Boundaries } from './boundaries';
import {
  bestFragments,
  mergeOverlaps,
  opening,
  type Fragment,
  type Range,
  type TaggedRange,
} from './fragment';
import type { Mark, MarkedValue } from './marks';
import type { FieldOptions } from './options';

type Match = TaggedRange & { boost: number };

/** The `fvh` highlighter: it centres fragments on the matches, tags a phrase as one, and gives each clause its tags. */
export function fastVectorFragments(values: MarkedValue[], options: FieldOptions): Fragment[] {
  let allowance = options.phraseLimit;
  const fragments = values.flatMap(({ text, marks }) => {
    const matches = matchesOf(tightest(marks)).slice(0, allowance);
    allowance -= matches.length;
    return fragmentsOf(text, matches, options);
  });
  if (fragments.length > 0) return bestFragments(fragments, options);
  if (values.length === 0 || options.noMatchSize === 0) return [];
  const { text } = values[0];
  return opening(text, widening(text, options)({ start: 0, end: options.noMatchSize }).end);
}

function fragmentsOf(text: string, matches: Match[], options: FieldOptions): Fragment[] {
  const size = options.numberOfFragments === 0 ? Infinity : options.fragmentSize;
  const widen = widening(text, options);
  const fragments: Fragment[] = [];
  let free = 0;
  for (let next = 0; next < matches.length;) {
    const first = matches[next++];
    if (first.start < free) continue;
    const tagged = [first];
    const reach = Math.max(first.start - options.fragmentOffset, free) + size;
    while (next < matches.length && matches[next].end <= reach) tagged.push(matches[next++]);
    const matchLength = tagged.at(-1)!.end - first.start;
    const start = Math.max(free, first.start - Math.max(0, Math.floor((size - matchLength) / 2)));
    free = start + Math.max(matchLength, size);
    const score = tagged.reduce((sum, { boost }) => sum + boost, 0);
    fragments.push({ text, ...widen({ start, end: free }), tagged, score });
  }
  return fragments;
}

/** Of the sloppy matches of a phrase that share a first or last word, keeps the narrowest. */
function tightest(marks: Mark[]): Mark[] {
  const widthOf = ({ phrase }: Mark) => (phrase ? phrase.last - phrase.first : 0);
  const endsOf = ({ phrase, clause }: Mark) =>
    phrase ? [`${clause}<${phrase.first}`, `${clause}>${phrase.last}`] : [];
  const narrowest = new Map<string, number>();
  for (const mark of marks) {
    for (const end of endsOf(mark))
      narrowest.set(end, Math.min(widthOf(mark), narrowest.get(end) ?? Infinity));
  }
  return marks.filter((mark) => endsOf(mark).every((end) => narrowest.get(end) === widthOf(mark)));
}

/** Joins the neighbouring words of each phrase. */
function matchesOf(marks: Mark[]): Match[] {
  const matches: Match[] = [];
  marks.forEach(({ start, end, position, phrase, clause, boost }, index) => {
    const previous = marks[index - 1];
    if (phrase && previous?.phrase === phrase && previous.position + 1 === position)
      matches.at(-1)!.end = end;
    else matches.push({ start, end, tag: clause, boost });
  });
  return mergeOverlaps(matches);
}

/** Gives a function that moves the ends of a range outwards to the nearest boundaries. */
function widening(text: string, options: FieldOptions): (range: Range) => Range {
  const { boundaryScanner = 'chars', boundaryChars, boundaryMaxScan } = options;
  if (boundaryScanner !== 'chars') {
    const boundaries = new Boundaries(text, boundaryScanner);
    return ({ start, end }) => ({ start: boundaries.preceding(start), end: boundaries.following(end) });
  }
  const scan = (from: number, step: number) => {
    for (let at = from; Math.abs(at - from) < boundaryMaxScan; at += step) {
      if (at < 0 || at >= text.length || boundaryChars.includes(text[at])) return at;
    }
    return from;
  };
  return ({ start, end }) => ({
    start: scan(start - 1, -1) + 1,
    end: Math.min(text.length, scan(Math.min(end, text.length), 1)),
  });
}
