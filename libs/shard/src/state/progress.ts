import { AnnalError } from '#errors';
import { isControlRecord, isExpired, type Micros, type ShardRecord } from '#events';

/** How far a shard has come. */
export interface Progress {
  /** The sequence of the last batch applied. */
  position: number;
  nextSeqNo: number;
  epoch: number;
  /** The stamp of the last record. */
  time: Micros;
  /** Ids whose last event is not a delete. */
  documents: number;
  /** Whether a writer has ever taken over. Until then the log holds only events that were copied from elsewhere. */
  started: boolean;
}

export const NO_PROGRESS: Progress = {
  position: 0,
  nextSeqNo: 0,
  epoch: 0,
  time: 0,
  documents: 0,
  started: false,
};

/** A record, and for an event the one that was its id's last until then. */
export interface Entry {
  record: ShardRecord;
  supersedes?: { seqNo: number; deleted: boolean };
}

/** The progress after one more batch. */
export function evolve(progress: Progress, position: number, entries: readonly Entry[]): Progress {
  const next = { ...progress, position };
  for (const { record, supersedes } of entries) {
    if (!isExpired(record)) {
      next.epoch = Math.max(next.epoch, record.epoch);
      next.time = record.recorded_at;
    }
    if (isControlRecord(record)) {
      next.started ||= record.type === 'epoch_started';
      continue;
    }
    if (record.seq_no !== next.nextSeqNo++) {
      const problem = `batch ${position} of the log has event ${record.seq_no} where ${next.nextSeqNo - 1} belongs`;
      throw new AnnalError('log_corrupt_exception', problem);
    }
    if (!isExpired(record) && record.op !== 'delete') next.documents++;
    if (supersedes && !supersedes.deleted) next.documents--;
  }
  return next;
}
