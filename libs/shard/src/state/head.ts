import type { DocumentEvent, Micros } from '#events';
import type { Long } from '#json';
import { BuiltIn, type Segment } from '#segments';

/** Where an event lies. With no segment, it is found by its `seqNo` among those not yet flushed. */
export interface Place {
  seqNo: number;
  segment?: Segment;
  row?: number;
  /** For an event that stands only as its hash. */
  line?: Buffer;
}

/** What deciding a write needs of a version. */
export interface Head extends Place {
  version: Long;
  epoch: number;
  recordedAt: Micros;
  deleted: boolean;
}

export function headOfEvent(event: DocumentEvent): Head {
  const { seq_no: seqNo, version, epoch, recorded_at: recordedAt } = event;
  return {
    seqNo,
    version,
    epoch,
    recordedAt,
    deleted: event.op === 'delete',
    segment: undefined,
    row: undefined,
  };
}

/** It reads only the pages that hold these rows. */
export async function headsOfRows(segment: Segment, rows: ArrayLike<number>): Promise<Head[]> {
  const seqNos = await segment.longsAt(BuiltIn.seqNo, rows);
  const versions = await segment.longsAt(BuiltIn.version, rows);
  const epochs = await segment.longsAt(BuiltIn.epoch, rows);
  const times = await segment.longsAt(BuiltIn.recordedAt, rows);
  const tombstones = await segment.longsAt(BuiltIn.tombstone, rows);
  return versions.map((version, i) => ({
    seqNo: Number(seqNos[i]),
    version,
    epoch: Number(epochs[i]),
    recordedAt: Number(times[i]),
    deleted: tombstones[i] === 1,
    segment,
    row: rows[i],
  }));
}
