import type { Micros } from '#events';
import type { WriteResult } from './commands';
import type { DocumentVersion } from './reads';
import type { ShardState } from './state/shard-state';

export type Call = 'write' | 'get' | 'query' | 'fetch';

/** Calls, and the milliseconds that they took. */
export type CallCounts = Record<Call, { count: number; ms: number }>;

/** Statistics groups that one copy counts. Searches choose the names, so any further ones go uncounted. */
const MAX_GROUPS = 256;

export interface SegmentStatistics {
  name: string;
  isHistory: boolean;
  /** One for each version, and one for each of its nested objects. */
  rows: number;
  /** Those of its versions that wait for a merge to move them to history. */
  superseded: number;
  bytes: number;
}

export interface ShardStatistics {
  /** Current documents. */
  documents: number;
  /** Every event so far, deletes included: the next `seq_no`. */
  versions: number;
  /** Superseded versions that still lie in latest segments. */
  awaitingMerge: number;
  /** What a history rollover would seal now. The bytes of versions that share a segment with others are a share. */
  unsealed: { versions: number; bytes: number };
  latestSegments: number;
  historySegments: number;
  segmentBytes: number;
  /** Events that only the log holds so far, and their size. */
  unflushedEvents: number;
  unflushedBytes: number;
  epoch: number;
  /** The stamp of the last record. */
  time: Micros;
  /** In the order of the commit. */
  segments: SegmentStatistics[];
  /** The position in the log up to which the segments are complete, and the current documents there. */
  commit: { position: number; documents: number };
  /** Since this copy of the shard opened. */
  activity: {
    calls: CallCounts;
    /** The calls of the searches that named each group in `stats`. */
    groups: Map<string, CallCounts>;
    gets: number;
    missingGets: number;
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
  gets = 0;
  missingGets = 0;
  readonly calls = noCalls();
  readonly groups = new Map<string, CallCounts>();

  async timed<T>(call: Call, work: () => Promise<T>, groups: readonly string[] = []): Promise<T> {
    const startedAt = performance.now();
    try {
      return await work();
    } finally {
      const ms = performance.now() - startedAt;
      for (const calls of [this.calls, ...groups.flatMap((name) => this.groupNamed(name) ?? [])]) {
        calls[call].count++;
        calls[call].ms += ms;
      }
    }
  }

  countGets(found: (DocumentVersion | undefined)[]): void {
    this.gets += found.length;
    this.missingGets += found.filter((version) => version?.source === undefined).length;
  }

  count(results: WriteResult[]): void {
    for (const outcome of results) {
      if ('error' in outcome) this.refusals++;
      else if (outcome.result === 'noop') this.noops++;
      else if (outcome.result === 'deleted' || outcome.result === 'not_found') this.deletes++;
      else this.writes++;
    }
  }

  private groupNamed(name: string): CallCounts | undefined {
    if (!this.groups.has(name) && this.groups.size < MAX_GROUPS) this.groups.set(name, noCalls());
    return this.groups.get(name);
  }
}

function noCalls(): CallCounts {
  const none = () => ({ count: 0, ms: 0 });
  return { write: none(), get: none(), query: none(), fetch: none() };
}

type Measured = Pick<ShardState, 'progress' | 'buffers' | 'flushes'> & {
  store: Pick<ShardState['store'], 'commit' | 'segments' | 'leaves'>;
};

export function statisticsOf(state: Measured, activity: Activity, merges: number): ShardStatistics {
  const { documents, nextSeqNo, epoch, time } = state.progress;
  const { segments, commit } = state.store;
  const latestSegments = segments.filter(({ segment }) => !segment.isHistory).length;
  const lists = [...segments, ...state.buffers].map(({ supersessions }) => supersessions?.size ?? 0);
  return {
    documents,
    versions: nextSeqNo,
    awaitingMerge: lists.reduce((total, size) => total + size, 0),
    unsealed: unsealedOf(state),
    latestSegments,
    historySegments: segments.length - latestSegments,
    segmentBytes: [
      ...segments.map(({ segment }) => segment.pages),
      ...state.store.leaves.map(({ file }) => file.pages),
    ].reduce((total, { source }) => total + source.size, 0),
    unflushedEvents: nextSeqNo - commit.progress.nextSeqNo,
    unflushedBytes: state.buffers.reduce(
      (total, buffer) => total + (buffer.eventCount > 0 ? buffer.bytes : 0),
      0,
    ),
    epoch,
    time,
    segments: segments.map(({ name, segment, supersessions }) => ({
      name,
      isHistory: segment.isHistory,
      rows: segment.rowCount,
      superseded: supersessions?.size ?? 0,
      bytes: segment.source.size,
    })),
    commit: { position: commit.progress.position, documents: commit.progress.documents },
    activity: { ...structuredClone({ ...activity }), flushes: state.flushes, merges },
  };
}

function unsealedOf({ store, buffers }: Measured): ShardStatistics['unsealed'] {
  const unsealed = { versions: 0, bytes: 0 };
  const add = (superseded: number, versions: number, bytes: number): void => {
    unsealed.versions += superseded;
    unsealed.bytes += superseded && Math.round((bytes * superseded) / versions);
  };
  for (const { segment, supersessions, sealed } of store.segments) {
    if (sealed === undefined)
      add(supersessions?.size ?? segment.versionCount, segment.versionCount, segment.source.size);
  }
  for (const buffer of buffers) add(buffer.supersessions.size, buffer.eventCount, buffer.bytes);
  return unsealed;
}

/** A shard's size in bytes: its segments, and the events that wait to be flushed into one. */
export function sizeOf({ segmentBytes, unflushedBytes }: ShardStatistics): number {
  return segmentBytes + unflushedBytes;
}
