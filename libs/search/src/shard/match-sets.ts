import type { SegmentMatches } from '#aggregations';
import { seekRow } from '#query';
import { BuiltIn, type SegmentView } from '#segments';

export function countMatches(matches: readonly SegmentMatches[]): number {
  return matches.reduce((count, { rows }) => count + rows.length, 0);
}

/** The matches at some ascending places. */
export function takePlaces({ segment, rows, scores }: SegmentMatches, places: Int32Array): SegmentMatches {
  const keptRows = new Int32Array(places.length);
  const keptScores = scores && new Float32Array(places.length);
  for (let i = 0; i < places.length; i++) {
    keptRows[i] = rows[places[i]];
    if (keptScores) keptScores[i] = scores[places[i]];
  }
  return { segment, rows: keptRows, scores: keptScores };
}

export function keepMatches(matches: SegmentMatches, isKept: (place: number) => boolean): SegmentMatches {
  const places = new Int32Array(matches.rows.length);
  let count = 0;
  for (let place = 0; place < places.length; place++) if (isKept(place)) places[count++] = place;
  return takePlaces(matches, places.subarray(0, count));
}

/** The matches with these rows, which are some of theirs. */
export function takeRows(matches: SegmentMatches, rows: Int32Array): SegmentMatches {
  if (!matches.scores) return { segment: matches.segment, rows };
  let place = 0;
  return takePlaces(
    matches,
    rows.map((row) => (place = seekRow(matches.rows, row, place))),
  );
}

/** The `_seq_no` of each row. */
export async function seqNosOf(segment: SegmentView): Promise<Float64Array> {
  return (await segment.numbers(BuiltIn.seqNo))!.values;
}

/** The first place in `rows` whose `_seq_no` is above `seqNo`, or their count. */
export function firstPlacePast(rows: Int32Array, seqNos: Float64Array, seqNo: number): number {
  let low = 0;
  let high = rows.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (seqNos[rows[middle]] <= seqNo) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The highest score, or `undefined` if there is no match. */
export function highestScore(matches: readonly SegmentMatches[]): number | undefined {
  let highest = -Infinity;
  for (const { scores } of matches) {
    for (let i = 0; scores && i < scores.length; i++) if (scores[i] > highest) highest = scores[i];
  }
  return highest === -Infinity ? undefined : highest;
}
