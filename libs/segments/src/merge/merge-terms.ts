import { PostingsList } from '../postings/postings-list';
import type { TermsWriter } from '../terms/writer';
import type { RowPlan } from './row-plan';
import type { TermSource } from './term-source';

export interface TermsOutput {
  plan: RowPlan;
  writer: TermsWriter;
  /** Filled for each input: each of its terms' ordinal in the new segment. */
  newOrdinals: Int32Array[];
}

/** Above every row, and still a small integer to the engine. */
const NO_ROW = 2 ** 30 - 1;

/** Merges one field's terms in a single pass, giving each output the terms that it has rows of. */
export async function mergeTerms(sources: TermSource[], outputs: TermsOutput[]): Promise<void> {
  const merge = new TermMerge(sources, outputs);
  for (let reading; (reading = merge.advance());) await reading;
}

class TermMerge {
  /** The sources that have terms left, those with the smallest first. */
  private readonly open: TermSource[];
  private readonly merged = new PostingsList();
  /** How many of them have loaded the smallest term. */
  private loaded = 0;

  constructor(
    sources: TermSource[],
    private readonly outputs: TermsOutput[],
  ) {
    this.open = sources.filter((source) => source.next()).sort((a, b) => a.compare(b));
  }

  /** Merges until a source has to read, and gives that read. Without one, it has finished. */
  advance(): Promise<void> | undefined {
    const { open } = this;
    while (open.length > 0) {
      while (this.loaded === 0 || (this.loaded < open.length && open[this.loaded].compare(open[0]) === 0)) {
        const reading = open[this.loaded++].load();
        if (reading) return reading;
      }
      for (const output of this.outputs) this.write(output);
      while (this.loaded > 0) this.moveOn(--this.loaded);
    }
    return undefined;
  }

  private write({ plan, writer, newOrdinals }: TermsOutput): void {
    const { open, loaded, merged } = this;
    gatherPostings(open, loaded, plan, merged);
    if (merged.rows.length === 0) return;
    for (let i = 0; i < loaded; i++) newOrdinals[open[i].input][open[i].cursor.ordinal] = writer.size;
    writer.add(open[0].spelling.bytes, 0, open[0].spelling.length, merged);
  }

  /** Takes a source to its next term, and to its place among those behind it. */
  private moveOn(place: number): void {
    const { open } = this;
    const source = open[place];
    if (!source.next()) return void open.splice(place, 1);
    for (; place + 1 < open.length && open[place + 1].compare(source) < 0; place++)
      open[place] = open[place + 1];
    open[place] = source;
  }
}

/** Copies from the first `count` sources in runs: from the one whose next row is lowest, until another's comes first. */
function gatherPostings(sources: TermSource[], count: number, plan: RowPlan, into: PostingsList): void {
  into.clear();
  let rows = 0;
  let positionBytes = 0;
  for (let i = 0; i < count; i++) {
    const source = sources[i];
    rows += source.rows.length;
    positionBytes += source.cursor.positionsLength;
    source.rowsTaken = 0;
    source.positionsAt = source.positionsStart;
    source.nextRow = 0;
  }
  into.rows.reserve(rows);
  into.frequencies.reserve(rows);
  into.positions.reserve(positionBytes);
  // This only finds each source's first row, which one alone does not need.
  for (let i = 0; i < count && count > 1; i++)
    copyRowsBelow(0, sources[i], plan.newRows[sources[i].input], into);
  for (;;) {
    let lowest = sources[0];
    let secondRow = NO_ROW;
    for (let i = 1; i < count; i++) {
      secondRow = Math.min(secondRow, Math.max(sources[i].nextRow, lowest.nextRow));
      if (sources[i].nextRow < lowest.nextRow) lowest = sources[i];
    }
    if (lowest.nextRow === NO_ROW) return;
    copyRowsBelow(secondRow, lowest, plan.newRows[lowest.input], into);
  }
}

/**
 * Copies the source's next postings whose new rows are below `limit` to `into`, which must have room. A row that goes
 * elsewhere is copied too and then overwritten, since no processor can predict which rows those are.
 */
function copyRowsBelow(limit: number, source: TermSource, newRows: Int32Array, into: PostingsList): void {
  const { text } = source;
  const count = source.rows.length;
  const rows = source.rows.values;
  const frequencies = source.frequencies.values;
  const positions = source.stored.bytes;
  const intoRows = into.rows.values;
  const intoFrequencies = into.frequencies.values;
  const intoPositions = into.positions.bytes;
  let copied = into.rows.length;
  let bytesCopied = into.positions.length;
  let i = source.rowsTaken;
  let at = source.positionsAt;
  for (; i < count; i++) {
    const row = newRows[rows[i]];
    if (row >= limit) break;
    const kept = ~row >>> 31;
    intoRows[copied] = row;
    if (text) {
      let to = bytesCopied;
      // A byte below 0x80 ends a position.
      for (let left = (intoFrequencies[copied] = frequencies[i]); left > 0; to++)
        left -= ((intoPositions[to] = positions[at++]) >>> 7) ^ 1;
      bytesCopied += (to - bytesCopied) * kept;
    }
    copied += kept;
  }
  into.rows.length = copied;
  into.frequencies.length = text ? copied : 0;
  into.positions.length = bytesCopied;
  source.rowsTaken = i;
  source.positionsAt = at;
  source.nextRow = i < count ? newRows[rows[i]] : NO_ROW;
}
