import type { IndexDefinition } from '#events';
import type { Segment } from '#segments';
import type { Commit } from '../store/commit';
import type { StoredSegment } from '../store/segment-store';

/** Gives a promise when other work is due a turn. Throws once the verification is cancelled. */
export type Pause = () => Promise<void> | undefined;

/** One commit of a shard, opened anew from its files. */
export interface Inspection {
  commit: Commit;
  segments: readonly StoredSegment[];
  definitions: IndexDefinition[];
  /** The first batch that the log is sure to have still, or 0. */
  trimmedTo: number;
  pause: Pause;
}

/** The lines of a segment's events in order, each with its root row. */
export async function* eventLinesOf(
  segment: Segment,
): AsyncGenerator<{ line: Buffer; row: number }, undefined> {
  const scan = (await segment.lines()).scan();
  for (let row = 0; row < segment.rowCount; row++) {
    const line = scan.peek(row) ?? (await scan.read(row));
    if (line.length > 0) yield { line, row };
  }
}
