import { badInput, type Notify } from '../operation';
import { type ColumnSurvey, isMissing, READERS, type Reading } from './column-survey';
import { DATE_ORDERS, type DateOrder } from './dates';
import { DECIMAL_MARKS, type DecimalMark, isWhole } from './numbers';

export interface TypingOptions {
  /** Default: what the file's own numbers prove. */
  decimal?: DecimalMark;
  /** Default: what the file's own dates prove. */
  dateOrder?: DateOrder;
  /** Columns that stay as they are written. */
  text?: string[];
}

export interface ColumnType {
  description: string;
  /** The JSON of a cell that is not empty, or undefined if it stands for no value. */
  convert(cell: string): string | undefined;
}

const TEXT: ColumnType = { description: 'text', convert: (cell) => JSON.stringify(cell) };

const AMOUNT_WITH_UNIT = /^(-?\p{Sc} ?[\d.,]+|-?[\d.,]+ ?(\p{Sc}|%)|-?[\d.,]+ \p{L}{1,3})$/u;
const DATE_COLUMN = /date|datum|time|day|created|updated|(^|_)(at|on)$/i;
/** A spreadsheet's count of days, for the years 1954 to 2064. */
const DAY_NUMBER = /^[2-5]\d{4}([.,]\d+)?$/;

const DESCRIPTIONS: Record<Reading, string> = {
  boolean: 'boolean',
  point: 'number',
  comma: 'number with a decimal comma',
  dmy: 'date',
  mdy: 'date, month first',
};

function typeOf(reading: Reading, survey: ColumnSurvey): ColumnType {
  // Dynamic mapping goes by the first value, and a `long` field would cut the fractions off the later ones.
  const needsPoint = (reading === 'point' || reading === 'comma') && survey.fractional.has(reading);
  return {
    description: DESCRIPTIONS[reading],
    convert(cell) {
      const text = cell.trim();
      if (text === '' || isMissing(text)) return undefined;
      const json = READERS[reading](text) ?? JSON.stringify(cell);
      return needsPoint && isWhole(json) ? `${json}.0` : json;
    },
  };
}

function* remarksOnText({ name, firstText, values, texts }: ColumnSurvey): Iterable<string> {
  if (!firstText || /^0\d+$/.test(firstText.text)) return;
  if (values > texts || AMOUNT_WITH_UNIT.test(firstText.text)) {
    yield `[${name}] is kept as text, since line ${firstText.line} has "${firstText.text.slice(0, 40)}"`;
  }
}

function* remarksOnValues({ name, firstValue, firstMissing }: ColumnSurvey): Iterable<string> {
  if (firstMissing) {
    yield `in [${name}], "${firstMissing.text}" (line ${firstMissing.line}) and its like are read as no value`;
  }
  if (firstValue && DATE_COLUMN.test(name) && DAY_NUMBER.test(firstValue.text)) {
    yield `[${name}] is read as numbers; if ${firstValue.text} is a spreadsheet's date, format the column as dates`;
  }
}

/** Decides the type of each column from the survey of the whole table. */
export class ColumnTyping {
  constructor(
    private readonly surveys: ColumnSurvey[],
    private readonly delimiter: string,
    private readonly options: TypingOptions,
    private readonly notify: Notify,
  ) {}

  typeOf(survey: ColumnSurvey): ColumnType {
    if (this.options.text?.includes(survey.name)) return TEXT;
    const reading = survey.isTyped ? this.readingOf(survey) : undefined;
    for (const remark of reading ? remarksOnValues(survey) : remarksOnText(survey)) this.notify(remark);
    return reading ? typeOf(reading, survey) : TEXT;
  }

  private readingOf(survey: ColumnSurvey): Reading | undefined {
    const readings = [...survey.readings];
    if (readings.includes('boolean')) return 'boolean';
    const isNumber = readings.includes('point') || readings.includes('comma');
    const stated = isNumber ? this.options.decimal : this.options.dateOrder;
    if (stated) return readings.includes(stated) ? stated : this.keepAsText(survey, isNumber);
    // `1.234.567` is more likely a code than an amount, unless something else points to decimal commas.
    const hasOnlyPoints = readings[0] === 'comma' && !survey.fractional.has('comma');
    if (hasOnlyPoints && this.delimiter !== ';' && this.provenAmong(DECIMAL_MARKS) !== 'comma')
      return undefined;
    if (readings.length === 1 || !survey.firstAmbiguous) return readings[0];
    return isNumber ? this.settleDecimalMark(survey) : this.settleDateOrder(survey);
  }

  private keepAsText({ name }: ColumnSurvey, isNumber: boolean): undefined {
    this.notify(
      `[${name}] is kept as text, since it does not fit ${isNumber ? '--decimal' : '--date-order'}`,
    );
    return undefined;
  }

  /** The one of two rival readings that some columns demand and none rules out. */
  private provenAmong<R extends Reading>(rivals: readonly R[]): R | undefined {
    const demands = (survey: ColumnSurvey, reading: R): boolean =>
      survey.isTyped &&
      survey.readings.size === 1 &&
      survey.readings.has(reading) &&
      (reading !== 'comma' || survey.fractional.has(reading));
    const proven = rivals.filter((reading) => this.surveys.some((survey) => demands(survey, reading)));
    return proven.length === 1 ? proven[0] : undefined;
  }

  private settleDecimalMark({ name, firstAmbiguous }: ColumnSurvey): DecimalMark {
    const proven = this.provenAmong(DECIMAL_MARKS);
    if (proven) return proven;
    const { line, text } = firstAmbiguous!;
    // Those who write decimal commas part their cells with semicolons.
    if (this.delimiter !== ';' && !text.includes(',')) return 'point';
    const [asPoint, asComma] = DECIMAL_MARKS.map((mark) => READERS[mark](text));
    if (this.delimiter === ',') {
      this.notify(`in [${name}], "${text}" (line ${line}) is read as ${asPoint}; see --decimal`);
      return 'point';
    }
    throw badInput(
      line,
      `"${text}" in [${name}] is ${asPoint} with --decimal point and ${asComma} with --decimal comma; say which`,
    );
  }

  private settleDateOrder({ name, firstAmbiguous }: ColumnSurvey): DateOrder {
    const proven = this.provenAmong(DATE_ORDERS);
    if (proven) return proven;
    const { line, text } = firstAmbiguous!;
    throw badInput(
      line,
      `"${text}" in [${name}] may have the day or the month first; add --date-order dmy or mdy`,
    );
  }
}
