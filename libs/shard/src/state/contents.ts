import { decodeEvent, type DocumentEvent, type Micros } from '#events';
import {
  BuiltIn,
  countUpTo,
  type LiveSegment,
  openView,
  probeFor,
  type ShardView,
  WantedTerms,
} from '#segments';
import type { Generations, Span } from '../ageing/generations';
import type { ReadScope } from '../reads';
import { type Head, headsOfRows, type Place } from './head';
import type { WriteBuffer } from './write-buffer';

/** A shard's versions as they lay at one moment. Flushes and merges go on, and leave these readable. */
export class Contents {
  private readonly stored: readonly LiveSegment[];

  constructor(
    /** The stamp of the last record that had been applied. */
    readonly time: Micros,
    readonly nextSeqNo: number,
    readonly generations: Generations,
    private readonly buffers: readonly WriteBuffer[],
  ) {
    this.stored = generations.own;
  }

  /** Adds each id's last event to `heads`. One that is not yet flushed may be later than `time`. */
  async heads(ids: Iterable<string>, heads = new Map<string, Head>()): Promise<Map<string, Head>> {
    const unknown: string[] = [];
    for (const id of ids) {
      let head: Head | undefined;
      for (let i = this.buffers.length - 1; i >= 0 && !head; i--) head = this.buffers[i].head(id);
      if (head) heads.set(id, head);
      else unknown.push(id);
    }
    const wanted = new WantedTerms(unknown);
    for (let i = this.stored.length - 1; i >= 0 && wanted.size > 0; i--) {
      const { segment } = this.stored[i];
      if (segment.isHistory) continue;
      const { terms, rows } = await (await segment.terms(BuiltIn.id))!.takeLastRows(wanted);
      if (rows.length === 0) continue;
      (await headsOfRows(segment, rows)).forEach((head, place) => heads.set(terms[place], head));
    }
    return heads;
  }

  /** An id's events up to a time, oldest first. Those that had ended by `endedAfter` may be left out. */
  async versions(id: string, asOf = this.time, endedAfter: Micros = 0): Promise<Head[]> {
    const found: Head[][] = [];
    for (const { segment } of await this.segments({ asOf, endedAfter, id: probeFor(id) })) {
      if (segment.range(BuiltIn.recordedAt)!.min > asOf) continue;
      const ids = (await segment.terms(BuiltIn.id))!;
      const ordinal = await ids.find(id);
      if (ordinal >= 0) found.push(await headsOfRows(segment, (await ids.postings(ordinal)).rows));
    }
    return found
      .flat()
      .filter((head) => head.recordedAt <= asOf)
      .sort((a, b) => a.seqNo - b.seqNo);
  }

  /** The events from one `seq_no` up to another, or to the last. For `hashesOnly` no generation is opened. */
  async placesOf(from: number, to: number, hashesOnly = false): Promise<Place[]> {
    const places = Array.from({ length: Math.min(to, this.nextSeqNo) - from }, (_, i): Place => ({
      seqNo: from + i,
    }));
    const { segments, lines } = await this.generations.between(from, from + places.length, hashesOnly);
    for (const [seqNo, line] of lines) places[seqNo - from].line = line;
    for (const segment of [...this.stored.map((own) => own.segment), ...segments]) {
      if (segment.seqNos.max < from || segment.seqNos.min >= from + places.length) continue;
      const { values } = (await segment.numbers(BuiltIn.seqNo))!;
      // A version's root is its last row.
      for (let row = countUpTo(values, from - 1); values[row] < from + places.length; row++) {
        places[values[row] - from] = { seqNo: values[row], segment, row };
      }
    }
    return places;
  }

  async line({ segment, row, seqNo, line }: Place): Promise<Buffer> {
    if (line) return line;
    return segment
      ? segment.line(row!)
      : this.buffers.findLast((buffer) => buffer.firstSeqNo <= seqNo)!.line(seqNo);
  }

  async event(place: Place): Promise<DocumentEvent> {
    return decodeEvent((await this.line(place)).toString());
  }

  /** `scope.asOf` must not be after `time`. A view of the history may lack what had ended by `endedAfter`. */
  async view(
    { history = false, asOf = this.time, needs }: ReadScope,
    endedAfter: Micros = 0,
  ): Promise<ShardView> {
    this.generations.checkWhole(asOf);
    const everyVersion = (): Promise<LiveSegment[]> => this.segments({ asOf, endedAfter });
    const segments = await this.segments(history ? { asOf, endedAfter, needs } : { asOf, endedAfter: asOf });
    return openView(segments, asOf, history, everyVersion);
  }

  /** A buffer that starts after the span, or lacks the one id that is wanted, is spared the work of being indexed. */
  private async segments(span: Span): Promise<LiveSegment[]> {
    const segments = [...this.stored];
    for (const segment of await this.generations.segmentsFor(span)) segments.push({ segment });
    for (const buffer of this.buffers) {
      if (buffer.firstTime > span.asOf || (span.id && !buffer.head(span.id.term))) continue;
      for (const segment of await buffer.searchable())
        segments.push({ segment, supersessions: buffer.supersessions });
    }
    return segments;
  }
}
