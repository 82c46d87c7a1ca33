import { pipeline } from 'node:stream';
import { CsvError, type Options, parse } from 'csv-parse';
import { countNewlines } from '#encoding';
import { MAX_RECORD_LENGTH } from '../json/json-records';
import { badInput } from '../operation';

export interface Row {
  /** Where the row begins, from 1. */
  line: number;
  cells: string[];
}

const PROBLEMS: Partial<Record<string, string>> = {
  CSV_QUOTE_NOT_CLOSED: 'a quote opens in this row and never closes; the input may be cut short',
  CSV_MAX_RECORD_SIZE: `the row is longer than the limit of ${MAX_RECORD_LENGTH} bytes; a quote may be left open`,
};

const isCodeFence = (cells: string[]): boolean => cells.length === 1 && cells[0].startsWith('```');

/** The rows that have anything in them. Space around a cell is dropped unless it is inside quotes. */
export async function* rowsOf(
  texts: AsyncIterable<string> | string[],
  delimiter: string,
): AsyncIterable<Row> {
  let nextLine = 1;
  const numbered = (cells: string[]): Row | null => {
    const line = nextLine++;
    for (const cell of cells) nextLine += countNewlines(cell);
    return cells.some((cell) => cell !== '') && !isCodeFence(cells) ? { line, cells } : null;
  };
  const options: Options<Row, string[]> = {
    delimiter,
    record_delimiter: '\n',
    trim: true,
    relax_quotes: true,
    relax_column_count: true,
    max_record_size: MAX_RECORD_LENGTH,
    on_record: numbered,
  };
  try {
    // A failure anywhere in the pipeline is thrown by its last stream.
    yield* pipeline(texts, parse(options as unknown as Options), () => {});
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw badInput(
      nextLine,
      PROBLEMS[error.code] ?? 'text follows a closing quote; write a quote inside quotes as ""',
    );
  }
}
