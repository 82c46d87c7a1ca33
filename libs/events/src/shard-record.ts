import { parseJson, stringifyJson } from '#json';
import type { Micros } from './clock';
import { decodeEvent, type DocumentEvent, encodeEvent } from './document-event';
import type { ExpiredEvent } from './leaf';
import type { IndexDefinition } from './index-definition';

/** A line of a shard's log that is no document's version. It takes no `seq_no` and is no leaf. */
export type ControlRecord =
  /** A new writer took over. `writer` is random, so that no two writers' records are the same bytes. */
  | { type: 'epoch_started'; epoch: number; recorded_at: Micros; writer: string }
  /** Nothing will ever be stamped at or before this time. */
  | { type: 'time_marked'; epoch: number; recorded_at: Micros }
  | { type: 'definition_changed'; epoch: number; recorded_at: Micros; definition: IndexDefinition };

export type ShardRecord = DocumentEvent | ExpiredEvent | ControlRecord;

export function isControlRecord(record: ShardRecord): record is ControlRecord {
  return 'type' in record;
}

export function isDocumentEvent(record: ShardRecord): record is DocumentEvent {
  return 'id' in record;
}

/** Also true of the line of an expired event. */
export function isEventLine(line: string): boolean {
  return line.startsWith('{"seq_no":');
}

export function encodeRecord(record: ShardRecord): string {
  return isDocumentEvent(record) ? encodeEvent(record) : stringifyJson(record);
}

export function decodeRecord(line: string): ShardRecord {
  return isEventLine(line) ? decodeEvent(line) : (parseJson(line) as unknown as ControlRecord);
}

/** The lines of a batch, as views of its bytes without their newlines. */
export function* linesOf(payload: Buffer): Generator<Buffer> {
  for (let start = 0; start < payload.length;) {
    const newline = payload.indexOf(0x0a, start);
    const end = newline < 0 ? payload.length : newline;
    yield payload.subarray(start, end);
    start = end + 1;
  }
}
