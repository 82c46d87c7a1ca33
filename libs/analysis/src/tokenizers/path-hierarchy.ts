import type { Definition } from '../definition';
import { createToken, streamOf, type Tokenizer } from '../parts';

type Range = [start: number, end: number];

export function pathHierarchyTokenizer(definition: Definition): Tokenizer {
  const delimiter = definition.character('delimiter', '/');
  const replacement = definition.character('replacement', delimiter);
  const skip = definition.integer('skip', 0, 0);
  const rangesOf = definition.flag('reverse', false) ? suffixes : prefixes;
  // Only a hint for Lucene's memory, with no bearing on the tokens.
  definition.integer('buffer_size', 0, 0);
  return (text) => {
    const delimiters: number[] = [];
    for (let at = text.indexOf(delimiter); at >= 0; at = text.indexOf(delimiter, at + 1)) delimiters.push(at);
    const path = text.split(delimiter).join(replacement);
    const ranges = rangesOf(delimiters, text.length, skip).filter(([start, end]) => end > start);
    return streamOf(
      ranges.map(([start, end], position) => createToken(path.slice(start, end), position, start, end)),
    );
  };
}

function prefixes(delimiters: number[], length: number, skip: number): Range[] {
  const bounds = [0, ...delimiters.filter((at) => at > 0), length];
  return bounds.slice(skip + 1).map((end) => [bounds[skip], end]);
}

function suffixes(delimiters: number[], length: number, skip: number): Range[] {
  const bounds = [0, ...delimiters.map((at) => at + 1).filter((at) => at < length), length];
  const last = Math.max(0, bounds.length - 1 - skip);
  return bounds.slice(0, last).map((start) => [start, bounds[last]]);
}
