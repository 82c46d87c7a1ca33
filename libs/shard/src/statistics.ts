import type { Micros } from '#events';
import type { WriteResult } from './commands';
import type { ShardState } from './state/shard-state';

export interface ShardStatistics {
  /** Current documents. */
  documents: number;
  /** Every event so far, deletes included: the next `seq_no`. */
  versions: number;
  /** Superseded versions that still lie in latest segments. */
  awaitingMerge: number;
  latestSegments: number;
  historySegments: number;
  segmentBytes: number;
  /** Events that only the log holds so far, and their size. */
  unflushedEvents: number;
  unflushedBytes: number;
  epoch: number;
  /** The stamp of the last record. */
  time: Micros;
  /** Since this copy of the shard opened. */
  activity: {
    writes: number;
    deletes: number;
    noops: number;
    refusals: number;
    flushes: number;
    merges: number;
    replayed: number;
  };
}

/** Counts what one copy of a shard has done. */
export class Activity {
  writes = 0;
  deletes = 0;
  noops = 0;
  refusals = 0;
  replayed = 0;

  count(results: WriteResult[]): void {
    for (const outcome of results) {
      if ('error' in outcome) this.refusals++;
      else if (outcome.result === 'noop') this.noops++;
      else if (outcome.result === 'deleted' || outcome.result === 'not_found') this.deletes++;
      else this.writes++;
    }
  }
}

export function statisticsOf(state: ShardState, activity: Activity, merges: number): ShardStatistics {
  const { documents, nextSeqNo, epoch, time } = state.progress;
  const { segments, commit } = state.store;
  const latestSegments = segments.filter(({ segment }) => !segment.isHistory).length;
  const lists = [...segments, ...state.buffers].map(({ supersessions }) => supersessions?.size ?? 0);
  return {
    documents,
    versions: nextSeqNo,
    awaitingMerge: lists.reduce((total, size) => total + size, 0),
    latestSegments,
    historySegments: segments.length - latestSegments,
    segmentBytes: segments.reduce((total, { segment }) => total + segment.source.size, 0),
    unflushedEvents: nextSeqNo - commit.progress.nextSeqNo,
    unflushedBytes: state.buffers.reduce(
      (total, buffer) => total + (buffer.eventCount > 0 ? buffer.bytes : 0),
      0,
    ),
    epoch,
    time,
    activity: { ...activity, flushes: state.flushes, merges },
  };
}

/** A shard's size in bytes: its segments, and the events that wait to be flushed into one. */
export function sizeOf({ segmentBytes, unflushedBytes }: ShardStatistics): number {
  return segmentBytes + unflushedBytes;
}
