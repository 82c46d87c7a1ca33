import { randomUUID } from 'node:crypto';
import {
  type ControlRecord,
  type DocumentEvent,
  encodeRecord,
  type IndexDefinition,
  type Micros,
} from '#events';
import { ByteWriter } from '#segments';
import { type Head, headOfEvent } from '../state/head';
import type { Entry, Progress } from '../state/progress';

/** One message of the log, with an entry for each line. */
export interface DraftBatch {
  payload: Buffer;
  entries: Entry[];
}

/** The records of one group commit. They are no part of the shard's state until the log has them. */
export class Draft {
  readonly entries: Entry[] = [];
  /** The last event of each id that is being written, whether it is in this draft or before it. */
  heads = new Map<string, Head>();
  nextSeqNo: number;
  epoch: number;
  time: Micros;
  /** Lines become bytes at once. As strings they would be copied by each collection while the append is in flight. */
  private readonly lines: ByteWriter;
  private readonly events: DocumentEvent[] = [];

  constructor(
    private readonly start: Progress,
    public definition: IndexDefinition | undefined,
    expectedBytes: number,
  ) {
    this.lines = new ByteWriter(expectedBytes);
    this.nextSeqNo = start.nextSeqNo;
    this.epoch = start.epoch;
    this.time = start.time;
  }

  /** The next record's stamp: above the last, whatever the clock says. */
  stamp(now: Micros): Micros {
    return Math.max(now, this.time + 1);
  }

  startEpoch(now: Micros): void {
    this.addControl({
      type: 'epoch_started',
      epoch: ++this.epoch,
      recorded_at: this.stamp(now),
      writer: randomUUID(),
    });
  }

  /** Makes sure that nothing later is stamped at or before `time`. */
  markTime(time: Micros, now: Micros): void {
    if (time <= this.time) return;
    this.addControl({ type: 'time_marked', epoch: this.epoch, recorded_at: this.stamp(Math.max(now, time)) });
  }

  define(definition: IndexDefinition, now: Micros): void {
    if (definition.version <= (this.definition?.version ?? 0)) return;
    this.definition = definition;
    this.addControl({
      type: 'definition_changed',
      epoch: this.epoch,
      recorded_at: this.stamp(now),
      definition,
    });
  }

  addEvent(event: DocumentEvent, line: string): void {
    this.entries.push({ record: event, supersedes: this.heads.get(event.id) });
    this.addLine(line);
    this.events.push(event);
    this.heads.set(event.id, headOfEvent(event));
    this.nextSeqNo++;
    this.time = event.recorded_at;
  }

  /** The event, if it is in this draft. */
  event(seqNo: number): DocumentEvent | undefined {
    return seqNo >= this.start.nextSeqNo ? this.events[seqNo - this.start.nextSeqNo] : undefined;
  }

  eventsOf(id: string): DocumentEvent[] {
    return this.events.filter((event) => event.id === id);
  }

  /** Cuts the records into messages of at most `maxBytes`, unless a line alone is longer. */
  *batches(maxBytes: number): Generator<DraftBatch> {
    if (this.lines.length === 0) return;
    const payload = this.lines.view();
    if (payload.length <= maxBytes) return yield { payload, entries: this.entries };
    for (let start = 0, first = 0; start < payload.length;) {
      let end = payload.indexOf(0x0a, start) + 1;
      let count = 1;
      for (let next; (next = payload.indexOf(0x0a, end) + 1) > 0 && next - start <= maxBytes; end = next)
        count++;
      yield { payload: payload.subarray(start, end), entries: this.entries.slice(first, first + count) };
      start = end;
      first += count;
    }
  }

  private addLine(line: string): void {
    this.lines.utf8(line);
    this.lines.byte(0x0a);
  }

  private addControl(record: ControlRecord): void {
    this.entries.push({ record, supersedes: undefined });
    this.addLine(encodeRecord(record));
    this.time = record.recorded_at;
  }
}
