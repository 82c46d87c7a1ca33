import { type SourceObject, type SourceValue, stringifyJson } from '#json';

/** Characters of a value in a cell. */
const MAX_CELL_LENGTH = 200;
/** A character for private use, which stands on both sides of a match. */
const MARK = '\uE000';

/** Asks for each matching field whole, and looks no further into it than a cell shows. */
export const HIGHLIGHT = {
  fields: { '*': {} },
  number_of_fragments: 0,
  max_analyzer_offset: MAX_CELL_LENGTH,
  pre_tags: [MARK],
  post_tags: [MARK],
};

/** The values of a source by their dotted paths. */
export function leavesOf(source: SourceObject | undefined, prefix = ''): [string, SourceValue][] {
  return [...(source ?? [])].flatMap(([key, value]): [string, SourceValue][] =>
    value instanceof Map && value.size > 0 ? leavesOf(value, `${prefix}${key}.`) : [[prefix + key, value]],
  );
}

function shortened(text: string): string {
  return text.length > MAX_CELL_LENGTH ? `${text.slice(0, MAX_CELL_LENGTH)}…` : text;
}

export function cellOf(value: SourceValue | undefined, highlighted: string | undefined) {
  if (value === undefined) return undefined;
  if (typeof value !== 'string') return <code>{shortened(stringifyJson(value))}</code>;
  if (highlighted?.replaceAll(MARK, '') !== value) return shortened(value);
  const pieces = shortened(highlighted).split(MARK);
  return pieces.map((piece, at) => (at % 2 === 1 ? <mark>{piece}</mark> : piece));
}
