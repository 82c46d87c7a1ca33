import { pipeline } from 'node:stream';
import { type CsvError, type Options, parse } from 'csv-parse';
import { parse as parseWhole } from 'csv-parse/sync';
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

/** Numbers the rows of one text, and drops those with nothing in them. */
class RowNumbering {
  private nextLine = 1;

  /** Space around a cell is dropped unless it is inside quotes. */
  parserOptions(delimiter: string, onRow: (row: Row) => Row | null): Options {
    const options: Options<Row, string[]> = {
      delimiter,
      record_delimiter: '\n',
      trim: true,
      relax_quotes: true,
      relax_column_count: true,
      max_record_size: MAX_RECORD_LENGTH,
      on_record: (cells) => {
        const line = this.nextLine++;
        for (const cell of cells) this.nextLine += countNewlines(cell);
        return cells.some((cell) => cell !== '') && !isCodeFence(cells) ? onRow({ line, cells }) : null;
      },
    };
    return options as unknown as Options;
  }

  /** Blames the row that was being read for the parser's complaint. Any other error is given back as it is. */
  explain(error: unknown): unknown {
    const code = (error as Partial<CsvError>).code ?? '';
    if (!code.startsWith('CSV_')) return error;
    return badInput(
      this.nextLine,
      PROBLEMS[code] ?? 'text follows a closing quote; write a quote inside quotes as ""',
    );
  }
}

export async function* rowsOf(texts: AsyncIterable<string>, delimiter: string): AsyncIterable<Row> {
  const numbering = new RowNumbering();
  const parser = parse(numbering.parserOptions(delimiter, (row) => row));
  try {
    // A failure anywhere in the pipeline is thrown by its last stream.
    yield* pipeline(texts, parser, () => {});
  } catch (error) {
    throw numbering.explain(error);
  }
}

/** The rows of a text up to a line or to a fault, which may only mean that the delimiter is another. */
export function leadingRows(
  text: string,
  delimiter: string,
  lastLine: number,
): { rows: Row[]; fault?: unknown } {
  const numbering = new RowNumbering();
  const rows: Row[] = [];
  const keep = (row: Row): null => {
    rows.push(row);
    return null;
  };
  try {
    parseWhole(text, { ...numbering.parserOptions(delimiter, keep), to_line: lastLine });
    return { rows };
  } catch (error) {
    return { rows, fault: numbering.explain(error) };
  }
}
