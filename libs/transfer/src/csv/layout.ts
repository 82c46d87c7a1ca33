import { badInput, type Notify } from '../operation';
import { readDate } from './dates';
import { readNumber } from './numbers';
import { leadingRows, type Row } from './rows';

export interface LayoutOptions {
  /** Default: a `sep=` line's, or the one that gives the most even rows. */
  delimiter?: string;
  /** Default: the first line that is not a title. */
  headerLine?: number;
}

export interface Layout {
  delimiter: string;
  header: Row;
}

const DELIMITERS = [',', ';', '\t', '|'];
/** Characters from which the layout is told: hundreds of ordinary rows, and several of the widest. */
const SAMPLE_LENGTH = 256 * 1024;
/** Lines that are compared for it. */
const SAMPLE_LINES = 500;
/** Excel's way of naming the delimiter, on the first line. */
const SEPARATOR_LINE = /^"?sep=(.)"?\n/i;

async function sampleOf(texts: AsyncIterable<string>): Promise<string> {
  let sample = '';
  for await (const text of texts) {
    sample += text;
    if (sample.length > SAMPLE_LENGTH && text.includes('\n'))
      return sample.slice(0, sample.lastIndexOf('\n'));
  }
  return sample;
}

/** The sample may end inside quotes. A real fault is met again when the whole is read. */
function sampleRows(sample: string, delimiter: string): { rows: Row[]; fault?: unknown } {
  const { rows, fault } = leadingRows(sample, delimiter, SAMPLE_LINES);
  return { rows: SEPARATOR_LINE.test(sample) ? rows.filter(({ line }) => line > 1) : rows, fault };
}

/** The most frequent of some widths, the larger in a tie, and how often it occurs. */
function commonest(widths: number[]): { width: number; count: number } {
  const tallies = [...new Set(widths)].map((width) => ({
    width,
    count: widths.filter((w) => w === width).length,
  }));
  return tallies.sort((a, b) => b.count - a.count || b.width - a.width)[0] ?? { width: 0, count: 0 };
}

function likeliestDelimiter(sample: string): string {
  let best = { delimiter: ',', width: 0, count: 0 };
  for (const delimiter of DELIMITERS) {
    const { rows } = sampleRows(sample, delimiter);
    const { width, count } = commonest(rows.map(({ cells }) => cells.length));
    if (width > 1 && (count > best.count || (count === best.count && width > best.width))) {
      best = { delimiter, width, count };
    }
  }
  return best.delimiter;
}

const filledCells = ({ cells }: Row): string[] => cells.filter((cell) => cell !== '');
const isValue = (cell: string): boolean => Boolean(readNumber(cell, 'point') ?? readDate(cell, 'dmy'));

/** A title, or a detail such as `Exported:,2024-01-31`, has far fewer cells than the table's rows. */
function isTitle(row: Row, tableWidth: number): boolean {
  const filled = filledCells(row).length;
  if (filled <= 2 && row.cells[0].endsWith(':') && (filled < tableWidth || row.cells.some(isValue)))
    return true;
  const lacksOnlyIndexName = row.cells[0] === '' && filled === tableWidth - 1;
  return filled < tableWidth && filled <= Math.max(2, tableWidth / 2) && !lacksOnlyIndexName;
}

function findHeader(rows: Row[], notify: Notify): Row {
  const { width } = commonest(rows.map((row) => filledCells(row).length));
  const header = rows.find((row) => !isTitle(row, width)) ?? rows[0];
  const names = filledCells(header);
  const isBelowTitle = header !== rows[0];
  if (names.every(isValue) || (isBelowTitle && names.filter(isValue).some((name) => !/^\d{4}$/.test(name)))) {
    throw badInput(
      header.line,
      'expected column names but found values; add a header, or point to it with --header-line',
    );
  }
  if (isBelowTitle) {
    notify(`the column names are on line ${header.line}, and the title above is left out; see --header-line`);
  }
  return header;
}

/** How the table lies in its text, or undefined if there is none. */
export async function layoutOf(
  texts: AsyncIterable<string>,
  options: LayoutOptions,
  notify: Notify,
): Promise<Layout | undefined> {
  const sample = await sampleOf(texts);
  const delimiter = options.delimiter ?? SEPARATOR_LINE.exec(sample)?.[1] ?? likeliestDelimiter(sample);
  const { rows, fault } = sampleRows(sample, delimiter);
  if (rows.length === 0 && fault) throw fault;
  if (rows.length === 0 && !/[\p{L}\p{N}]/u.test(sample.replace(SEPARATOR_LINE, ''))) return undefined;
  if (rows.length === 0) throw badInput(1, `no row of a table begins in the first ${SAMPLE_LINES} lines`);
  if (options.headerLine === undefined) return { delimiter, header: findHeader(rows, notify) };
  const header = rows.find(({ line }) => line === options.headerLine);
  if (!header) throw badInput(options.headerLine, 'no row begins here, though --header-line says so');
  return { delimiter, header };
}
