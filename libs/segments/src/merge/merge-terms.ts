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

const NO_ROW = 2 ** 31 - 1;

/** Merges one field's terms in a single pass, giving each output the terms that it has rows of. */
export async function mergeTerms(sources: TermSource[], outputs: TermsOutput[]): Promise<void> {
  let open = sources.filter((source) => source.cursor.next());
  const merged = new PostingsList();
  while (open.length > 0) {
    const holders = withSmallestTerm(open);
    for (const source of holders) {
      const reading = source.load();
      if (reading) await reading;
    }
    for (const { plan, writer, newOrdinals } of outputs) {
      gatherPostings(holders, plan, merged);
      if (merged.rows.length === 0) continue;
      for (const source of holders) newOrdinals[source.input][source.cursor.ordinal] = writer.size;
      writer.add(holders[0].cursor.key, merged);
    }
    for (const source of holders) if (!source.cursor.next()) open = open.filter((other) => other !== source);
  }
}

function withSmallestTerm(sources: TermSource[]): TermSource[] {
  let holders = [sources[0]];
  for (let i = 1; i < sources.length; i++) {
    const { key } = sources[i].cursor;
    if (key === holders[0].cursor.key) holders.push(sources[i]);
    else if (key < holders[0].cursor.key) holders = [sources[i]];
  }
  return holders;
}

/** Copies in runs: from the source whose next row is lowest, until another's comes first. */
function gatherPostings(sources: TermSource[], plan: RowPlan, into: PostingsList): void {
  into.clear();
  for (const source of sources) source.rowsTaken = source.positionsTaken = 0;
  for (;;) {
    let lowest: TermSource | undefined;
    let lowestRow = NO_ROW;
    let secondRow = NO_ROW;
    for (const source of sources) {
      const row = copyRowsBelow(0, source, plan.newRows[source.input], into);
      secondRow = Math.min(secondRow, Math.max(row, lowestRow));
      if (row < lowestRow) {
        lowest = source;
        lowestRow = row;
      }
    }
    if (!lowest) return;
    copyRowsBelow(secondRow, lowest, plan.newRows[lowest.input], into);
  }
}

/** Copies the source's next postings whose new rows are below `limit`, and gives the new row that stopped it. */
function copyRowsBelow(limit: number, source: TermSource, newRows: Int32Array, into: PostingsList): number {
  const count = source.postings.rows.length;
  const rows = source.postings.rows.values;
  const frequencies = source.postings.frequencies.length > 0 ? source.postings.frequencies.values : undefined;
  const positions = source.postings.positions.values;
  let i = source.rowsTaken;
  let at = source.positionsTaken;
  for (; i < count && newRows[rows[i]] < limit; i++) {
    const row = newRows[rows[i]];
    if (row >= 0) into.rows.push(row);
    if (!frequencies) continue;
    const end = at + frequencies[i];
    if (row >= 0) {
      into.frequencies.push(frequencies[i]);
      while (at < end) into.positions.push(positions[at++]);
    }
    at = end;
  }
  source.rowsTaken = i;
  source.positionsTaken = at;
  return i < count ? newRows[rows[i]] : NO_ROW;
}
