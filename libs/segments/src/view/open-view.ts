import type { Micros } from '#events';
import type { Hit, ShardView } from '../view';
import { MaskedSegment } from './masked-segment';
import { currentAt, type LiveSegment, versionsUpTo } from './masks';

/**
 * The segments as of `time`: the documents current then, or with `history` every version so far. The present is
 * no special case: history segments all ended before it, so their footers rule them out. `withSealed` gives the
 * segments for `history()`, where those of sealed generations were left out of `all`.
 */
export async function openView(
  all: readonly LiveSegment[],
  time: Micros,
  history: boolean,
  withSealed: () => Promise<readonly LiveSegment[]> = () => Promise.resolve(all),
): Promise<ShardView> {
  const segments: MaskedSegment[] = [];
  for (const live of all) {
    const visibility = await (history ? versionsUpTo(live.segment, time) : currentAt(live, time));
    if (visibility && !visibility.isEmpty) segments.push(new MaskedSegment(live, visibility, time));
  }
  let everyVersion: Promise<ShardView> | undefined;
  return {
    time,
    segments,
    history: () => (everyVersion ??= withSealed().then((every) => openView(every, time, true))),
    locate: (seqNo) => locate(segments, seqNo),
  };
}

async function locate(segments: MaskedSegment[], seqNo: number): Promise<Hit | undefined> {
  for (const segment of segments) {
    const row = await segment.segment.bySeqNo.rowOf(seqNo);
    if (row >= 0) return segment.visible?.[row] === 0 ? undefined : { segment, row };
  }
  return undefined;
}
