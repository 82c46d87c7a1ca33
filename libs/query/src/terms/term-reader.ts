import type { Postings, SegmentView } from '#segments';
import type { MatchOptions, ShardSearch } from '../query';
import { commonPlaces, intersectRows, maskRows, NO_ROWS } from '../rows/row-sets';
import type { Occurrences, OccurrenceSource } from '../scoring/frequency-weight';

const NO_POSTINGS: Postings = { rows: NO_ROWS, frequencies: NO_ROWS, positions: NO_ROWS };

/** Shorter postings are gone through faster than what was learnt of them is remembered. */
export const MIN_REMEMBERED_ROWS = 2048;

/** By mask, the count of each of the long postings that segments keep decoded. Neither ever changes. */
const visibleCounts = new WeakMap<Uint8Array, WeakMap<Int32Array, number>>();

/** One term of one field in a shard. It reads each segment's postings once. */
export class TermReader implements OccurrenceSource {
  private readonly read = new Map<SegmentView, Promise<Postings>>();

  constructor(
    private readonly search: ShardSearch,
    readonly field: string,
    readonly term: string,
    private readonly withPositions = false,
  ) {}

  /** With the invisible rows. */
  postings(segment: SegmentView): Promise<Postings> {
    let postings = this.read.get(segment);
    if (!postings) this.read.set(segment, (postings = this.readPostings(segment)));
    return postings;
  }

  async occurrences(segment: SegmentView, { scores, within }: MatchOptions): Promise<Occurrences> {
    const postings = await this.postings(segment);
    const { rows, frequencies } = postings;
    if (!scores || !frequencies) {
      return { rows: within ? intersectRows(rows, within) : maskRows(rows, segment.visible) };
    }
    if (within) return pick(rows, frequencies, commonPlaces(rows, within));
    if (!segment.visible) return postings;
    const { from, to } = segment.visibleSpan(rows);
    return maskPostings(rows.subarray(from, to), frequencies.subarray(from, to), segment.visible);
  }

  async cost(segment: SegmentView): Promise<number> {
    return (await this.postings(segment)).rows.length;
  }

  async rowCounts(): Promise<number[]> {
    return [await this.rowCount()];
  }

  /** The visible rows of the shard that hold the term: its document frequency. */
  async rowCount(): Promise<number> {
    let total = 0;
    for (const segment of this.search.view.segments)
      total += countVisible((await this.postings(segment)).rows, segment);
    return this.search.statistics?.term(this.field, this.term, total) ?? total;
  }

  private async readPostings(segment: SegmentView): Promise<Postings> {
    const dictionary = await segment.terms(this.field);
    const ordinal = dictionary ? await dictionary.find(this.term) : -1;
    return dictionary && ordinal >= 0 ? dictionary.postings(ordinal, this.withPositions) : NO_POSTINGS;
  }
}

export function countVisible(rows: Int32Array, segment: SegmentView): number {
  const { visible } = segment;
  if (!visible) return rows.length;
  if (rows.length < MIN_REMEMBERED_ROWS) return countBetween(rows, visible, 0, rows.length);
  let counts = visibleCounts.get(visible);
  if (!counts) visibleCounts.set(visible, (counts = new WeakMap()));
  let count = counts.get(rows);
  if (count === undefined) {
    const { from, to } = segment.visibleSpan(rows);
    counts.set(rows, (count = countBetween(rows, visible, from, to)));
  }
  return count;
}

function countBetween(rows: Int32Array, visible: Uint8Array, from: number, to: number): number {
  let count = 0;
  for (let i = from; i < to; i++) count += visible[rows[i]];
  return count;
}

function pick(allRows: Int32Array, allFrequencies: Int32Array, places: Int32Array): Occurrences {
  const rows = new Int32Array(places.length);
  const frequencies = new Int32Array(places.length);
  for (let i = 0; i < places.length; i++) {
    rows[i] = allRows[places[i]];
    frequencies[i] = allFrequencies[places[i]];
  }
  return { rows, frequencies };
}

function maskPostings(allRows: Int32Array, allFrequencies: Int32Array, visible: Uint8Array): Occurrences {
  const rows = new Int32Array(allRows.length);
  const frequencies = new Int32Array(allRows.length);
  let count = 0;
  for (let i = 0; i < allRows.length; i++) {
    const row = allRows[i];
    rows[count] = row;
    frequencies[count] = allFrequencies[i];
    count += visible[row];
  }
  return { rows: rows.subarray(0, count), frequencies: frequencies.subarray(0, count) };
}
