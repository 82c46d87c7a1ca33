import { checkCleared, type ClusterMetadata } from '#metadata';
import { asksForPast } from '#query';

const HISTORY = ['history'] as const;

export function checkHistoryRight(metadata: ClusterMetadata, index: string): void {
  checkCleared(metadata, index, HISTORY);
}

/** An `ever` query tells what old versions held, so it takes the `history` right wherever in a request it stands. */
export function checkPastQueries(
  metadata: ClusterMetadata,
  request: unknown,
  indices: Iterable<string>,
): void {
  if (!metadata.clearance || !asksForPast(request)) return;
  for (const index of indices) checkHistoryRight(metadata, index);
}
