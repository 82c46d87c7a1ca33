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
  let rows = 0;
  let positions = 0;
  for (const source of sources) {
    rows += source.postings.rows.length;
    positions += source.postings.positions.length;
    source.rowsTaken = source.positionsTaken = 0;
    copyRowsBelow(0, source, plan.newRows[source.input], into);
  }
  into.rows.reserve(rows);
  into.frequencies.reserve(rows);
  into.positions.reserve(positions);
  for (;;) {
    let lowest = sources[0];
    let secondRow = NO_ROW;
    for (let i = 1; i < sources.length; i++) {
      secondRow = Math.min(secondRow, Math.max(sources[i].nextRow, lowest.nextRow));
      if (sources[i].nextRow < lowest.nextRow) lowest = sources[i];
    }
    if (lowest.nextRow === NO_ROW) return;
    copyRowsBelow(secondRow, lowest, plan.newRows[lowest.input], into);
  }
}

/** Copies the source's next postings whose new rows are below `limit` to `into`, which must have room. */
function copyRowsBelow(limit: number, source: TermSource, newRows: Int32Array, into: PostingsList): void {
  const count = source.postings.rows.length;
  const isText = source.postings.frequencies.length > 0;
  const rows = source.postings.rows.values;
  const frequencies = source.postings.frequencies.values;
  const positions = source.postings.positions.values;
  const intoRows = into.rows.values;
  const intoFrequencies = into.frequencies.values;
  const intoPositions = into.positions.values;
  let copied = into.rows.length;
  let positionsCopied = into.positions.length;
  let i = source.rowsTaken;
  let at = source.positionsTaken;
  for (; i < count; i++) {
    const row = newRows[rows[i]];
    if (row >= limit) break;
    const frequency = isText ? frequencies[i] : 0;
    if (row >= 0) {
      intoRows[copied] = row;
      intoFrequencies[copied++] = frequency;
      for (let j = 0; j < frequency; j++) intoPositions[positionsCopied++] = positions[at + j];
    }
    at += frequency;
  }
  into.rows.length = copied;
  into.frequencies.length = isText ? copied : 0;
  into.positions.length = positionsCopied;
  source.rowsTaken = i;
  source.positionsTaken = at;
  source.nextRow = i < count ? newRows[rows[i]] : NO_ROW;
}
