import type { Micros } from '#events';
import { BuiltIn } from '#segments';
import { longestRunFromStart } from '../store/merge-policy';
import type { StoredSegment } from '../store/segment-store';

/** The next segments to merge so that the versions superseded by `until` lie apart, or none once they all do. */
export function chooseSealing(
  segments: readonly StoredSegment[],
  until: Micros,
): StoredSegment[] | undefined {
  const latest = segments.filter(({ supersessions }) => supersessions);
  const isStale = ({ supersessions }: StoredSegment): boolean => supersessions!.countUpTo(until) > 0;
  // Latest segments can only be merged with their neighbours, so those in between come along.
  const stale = latest.some(isStale)
    ? latest.slice(latest.findIndex(isStale), latest.findLastIndex(isStale) + 1)
    : [];
  const history = segments.filter(
    ({ segment, sealed }) =>
      segment.isHistory && sealed === undefined && segment.range(BuiltIn.supersededAt)!.min <= until,
  );
  const candidates = [...stale, ...history].map((stored) => ({
    stored,
    rows: stored.segment.rowCount,
    bytes: stored.segment.source.size,
  }));
  return candidates.length > 0 ? longestRunFromStart(candidates).map(({ stored }) => stored) : undefined;
}
