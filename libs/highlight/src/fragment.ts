import type { FieldOptions } from './options';

export interface Range {
  start: number;
  end: number;
}

/** A stretch to put between tags. `tag` picks one of several pairs, round and round. */
export interface TaggedRange extends Range {
  tag?: number;
}

/** A stretch of one value that may be shown. */
export interface Fragment extends Range {
  text: string;
  /** In the order of their offsets. Those that overlap are shown as one. */
  tagged: TaggedRange[];
  score: number;
}

const HTML_ESCAPES: Record<string, string> = {
  '"': '&quot;',
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  "'": '&#x27;',
  '/': '&#x2F;',
};

/** The fragment that shows the start of a value in which nothing matched. */
export function opening(text: string, end: number): Fragment[] {
  return end > 0 ? [{ text, start: 0, end, tagged: [], score: 0 }] : [];
}

/** The best `number_of_fragments` of fragments that come in the order of the text. Of equals the earlier wins. */
export function bestFragments(fragments: Fragment[], { numberOfFragments, order }: FieldOptions): Fragment[] {
  const best = fragments.toSorted((a, b) => b.score - a.score).slice(0, numberOfFragments || undefined);
  const chosen = new Set(best);
  return order === 'score' ? best : fragments.filter((fragment) => chosen.has(fragment));
}

export function render({ text, start, end, tagged }: Fragment, options: FieldOptions): string {
  const { preTags, postTags, encoder } = options;
  const slice = (from: number, to: number) =>
    encoder === 'html' ? escapeHtml(text.slice(from, to)) : text.slice(from, to);
  let rendered = '';
  let at = start;
  for (const { tag = 0, ...range } of mergeOverlaps(tagged)) {
    const stop = Math.min(range.end, end);
    rendered += slice(at, range.start) + preTags[tag % preTags.length];
    rendered += slice(range.start, stop) + postTags[tag % postTags.length];
    at = stop;
  }
  return rendered + slice(at, end);
}

export function mergeOverlaps<Item extends Range>(ranges: Item[]): Item[] {
  const merged: Item[] = [];
  for (const range of ranges) {
    const last = merged.at(-1);
    if (last && range.start < last.end) last.end = Math.max(last.end, range.end);
    else merged.push({ ...range });
  }
  return merged;
}

function escapeHtml(text: string): string {
  return text.replace(/["&<>'/]/g, (character) => HTML_ESCAPES[character]);
}
