import { IntList } from '../bytes/growing-list';
import type { PageReader } from '../storage/page-reader';
import type { PageWriter } from '../storage/page-writer';
import { type PackedNumbers, readNumbers, writeNumbers } from './packed-numbers';

/** A gap is nearly always one byte, and a run up to eight. */
const MIN_MEAN_RUN = 8;

/** Ascending rows, which may repeat. A field that only deletes lack is a few long runs, and so nearly free to read. */
export interface StoredRows {
  /** How far each run starts after the last row of the one before. */
  gaps: PackedNumbers;
  /** The consecutive rows in each run. Absent where each row is a run of its own. */
  lengths?: PackedNumbers;
}

export function writeRows(out: PageWriter, rows: Int32Array): StoredRows {
  const gaps = new IntList();
  const lengths = new IntList();
  for (let start = 0, end = 1; start < rows.length; start = end++) {
    while (end < rows.length && rows[end] === rows[end - 1] + 1) end++;
    gaps.push(gapBefore(rows, start));
    lengths.push(end - start);
  }
  if (gaps.length * MIN_MEAN_RUN > rows.length)
    return {
      gaps: writeNumbers(
        out,
        rows.map((_, i) => gapBefore(rows, i)),
      ),
    };
  return { gaps: writeNumbers(out, gaps.view()), lengths: writeNumbers(out, lengths.view()) };
}

export async function readRows(pages: PageReader, stored: StoredRows, count: number): Promise<Int32Array> {
  const runs = stored.gaps.count;
  const gaps = await readNumbers(pages, stored.gaps, new Int32Array(runs));
  const lengths = stored.lengths && (await readNumbers(pages, stored.lengths, new Int32Array(runs)));
  const rows = new Int32Array(count);
  for (let run = 0, at = 0, row = 0; run < runs; run++) {
    rows[at++] = row += gaps[run];
    for (let left = lengths ? lengths[run] - 1 : 0; left > 0; left--) rows[at++] = ++row;
  }
  return rows;
}

function gapBefore(rows: Int32Array, at: number): number {
  return at === 0 ? rows[0] : rows[at] - rows[at - 1];
}
