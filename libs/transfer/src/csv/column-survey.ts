import { readDate } from './dates';
import { isWhole, readNumber } from './numbers';

export interface Cell {
  line: number;
  text: string;
}

/** Each way to read a cell, which gives its JSON or undefined. */
export const READERS = {
  boolean: (cell: string) => (/^(true|false)$/i.test(cell) ? cell.toLowerCase() : undefined),
  point: (cell: string) => readNumber(cell, 'point'),
  comma: (cell: string) => readNumber(cell, 'comma'),
  dmy: (cell: string) => JSON.stringify(readDate(cell, 'dmy')) as string | undefined,
  mdy: (cell: string) => JSON.stringify(readDate(cell, 'mdy')) as string | undefined,
};
export type Reading = keyof typeof READERS;
const READINGS = Object.keys(READERS) as Reading[];

/** What spreadsheets and statistics programs write where a number or date is missing. */
const MISSING = /^(n\/?a|nan|null|none|-+|\?|\\N|#N\/A|#(DIV\/0|VALUE|REF|NUM|NULL)!|#NAME\?)$/i;
/** Characters in the longest number or date. A longer cell is text without further thought. */
const LONGEST_VALUE = 64;
/** Cells that fit no reading, after which a column is text and the rest of it need not be looked at. */
const ENOUGH_TEXT = 100;

export const isMissing = (cell: string): boolean => MISSING.test(cell);

/** What all the cells of one column have in common. */
export class ColumnSurvey {
  /** The readings that every number, date and boolean so far allows. */
  readonly readings = new Set(READINGS);
  /** The readings under which some number has a fraction. */
  readonly fractional = new Set<Reading>();
  values = 0;
  texts = 0;
  firstValue?: Cell;
  /** The first cell that is text, or that shares no reading with the values before it. */
  firstText?: Cell;
  firstMissing?: Cell;
  /** The first cell whose meaning depends on the decimal mark or on the order of day and month. */
  firstAmbiguous?: Cell;

  constructor(readonly name: string) {}

  get isTyped(): boolean {
    return this.values > 0 && this.texts === 0;
  }

  add(cell: string, line: number): void {
    const text = cell.trim();
    if (text === '' || this.texts > ENOUGH_TEXT) return;
    if (isMissing(text)) {
      this.firstMissing ??= { line, text };
      return;
    }
    const candidates = text.length > LONGEST_VALUE ? [] : [...this.readings];
    const results = candidates.map((reading) => READERS[reading](text));
    const meanings = results.filter((result) => result !== undefined);
    if (meanings.length === 0) {
      this.texts++;
      this.firstText ??= { line, text };
      return;
    }
    this.values++;
    this.firstValue ??= { line, text };
    if (meanings.some((meaning) => meaning !== meanings[0])) this.firstAmbiguous ??= { line, text };
    results.forEach((result, at) => {
      if (result === undefined) this.readings.delete(candidates[at]);
      else if (!isWhole(result)) this.fractional.add(candidates[at]);
    });
  }
}
