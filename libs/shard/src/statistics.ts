import type { Micros } from '#events';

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
