import { badInput, type Notify } from '../operation';
import type { Layout } from './layout';
import { type Row, rowsOf } from './rows';

const TOTAL_LABEL = /^((grand )?totals?|sum|summe|gesamt|totale?|totaal):?$/i;

/** The name of each column. One that has none is called after its place. */
export function columnNames({ line, cells }: Row): string[] {
  const names = cells.map((cell, at) => cell.trim() || `column_${at + 1}`);
  const repeated = names.find((name, at) => names.indexOf(name) !== at);
  if (repeated !== undefined) throw badInput(line, `two columns are named [${repeated}]; rename one`);
  return names;
}

function checkWidth({ line, cells }: Row, header: Row, namedWidth: number): void {
  const counts = `the row has ${cells.length} cells and the header on line ${header.line} has ${namedWidth}`;
  if (cells.length < namedWidth) throw badInput(line, `${counts}; it may be cut short`);
  if (cells.findLastIndex((cell) => cell !== '') >= header.cells.length) {
    throw badInput(line, `${counts}; put quotes around a cell that holds the delimiter`);
  }
}

function isTotal({ cells }: Row): boolean {
  const [label, ...sums] = cells.filter((cell) => cell !== '');
  return TOTAL_LABEL.test(label) && sums.length > 0 && sums.every((sum) => /^[^a-z]*\d[^a-z]*$/i.test(sum));
}

/** The rows of data: those below the header, less its repeats in joined files and a last row of totals. */
export async function* dataRows(
  texts: AsyncIterable<string>,
  layout: Layout,
  notify?: Notify,
): AsyncIterable<Row> {
  const { header, delimiter } = layout;
  const namedWidth = header.cells.findLastIndex((cell) => cell !== '') + 1;
  let held: Row | undefined;
  for await (const row of rowsOf(texts, delimiter)) {
    if (row.line <= header.line) continue;
    if (namedWidth > 1 && header.cells.every((name, at) => row.cells[at] === name)) continue;
    checkWidth(row, header, namedWidth);
    if (held) yield held;
    held = row;
  }
  if (held && isTotal(held)) notify?.(`line ${held.line} holds totals, and is left out`);
  else if (held) yield held;
}
