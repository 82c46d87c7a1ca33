import { diffArrays, diffWordsWithSpace } from 'diff';
import { indentJson, type SourceObject, stringifyJson } from '#json';

/** Edits after which two texts count as wholly different, since the search for fewer takes quadratic time. */
const MAX_EDITS = 2000;
/** The same for the words of one line. */
const MAX_WORD_EDITS = 50;

export interface Piece {
  text: string;
  isChanged: boolean;
}

/** A side is undefined where the other has a line that it lacks. */
export interface DiffRow {
  isChanged: boolean;
  left?: Piece[];
  right?: Piece[];
}

const linesOf = (source?: SourceObject): string[] =>
  source ? indentJson(stringifyJson(source)).split('\n') : [];
const withoutComma = (line: string): string => line.replace(/,$/, '');
const whole = (text?: string): Piece[] | undefined =>
  text === undefined ? text : [{ text, isChanged: false }];

/** Two sources as indented JSON, with the lines that they share set level. */
export function sideBySide(from: SourceObject | undefined, to: SourceObject | undefined): DiffRow[] {
  const [left, right] = [linesOf(from), linesOf(to)];
  const runs =
    diffArrays(left.map(withoutComma), right.map(withoutComma), { maxEditLength: MAX_EDITS }) ?? [];
  const rows: DiffRow[][] = [];
  let [removed, added] = [0, 0];
  for (const run of runs) {
    if (run.removed) removed += run.count;
    else if (run.added) added += run.count;
    else {
      rows.push(changedRows(left.splice(0, removed), right.splice(0, added)));
      rows.push(sharedRows(left.splice(0, run.count), right.splice(0, run.count)));
      [removed, added] = [0, 0];
    }
  }
  return [...rows.flat(), ...changedRows(left, right)];
}

function sharedRows(left: string[], right: string[]): DiffRow[] {
  return left.map((line, at) => ({ isChanged: false, left: whole(line), right: whole(right[at]) }));
}

function changedRows(left: string[], right: string[]): DiffRow[] {
  return Array.from({ length: Math.max(left.length, right.length) }, (_, at) => {
    const words =
      left[at] && right[at] && diffWordsWithSpace(left[at], right[at], { maxEditLength: MAX_WORD_EDITS });
    if (!words) return { isChanged: true, left: whole(left[at]), right: whole(right[at]) };
    return {
      isChanged: true,
      left: words
        .filter((word) => !word.added)
        .map((word) => ({ text: word.value, isChanged: word.removed })),
      right: words
        .filter((word) => !word.removed)
        .map((word) => ({ text: word.value, isChanged: word.added })),
    };
  });
}
