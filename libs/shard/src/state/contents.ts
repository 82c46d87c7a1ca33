import { decodeEvent, type DocumentEvent, type Micros } from '#events';
import {
  BuiltIn,
  countUpTo,
  type LiveSegment,
  openView,
  type Probe,
  probeFor,
  type ShardView,
} from '#segments';
import type { ReadScope } from '../reads';
import { type Head, headsOfRows, type Place } from './head';
import type { WriteBuffer } from './write-buffer';

/** A shard's versions as they lay at one moment. Flushes and merges go on, and leave these readable. */
export class Contents {
  constructor(
    /** The stamp of the last record that had been applied. */
    readonly time: Micros,
    readonly nextSeqNo: number,
    private readonly stored: readonly LiveSegment[],
    private readonly buffers: readonly WriteBuffer[],
  ) {}

  /** Each id's last event. One that is not yet flushed may be later than `time`. */
  async heads(ids: Iterable<string>): Promise<Map<string, Head>> {
    const heads = new Map<string, Head>();
    let unknown: Probe[] = [];
    for (const id of ids) {
      let head: Head | undefined;
      for (let i = this.buffers.length - 1; i >= 0 && !head; i--) head = this.buffers[i].head(id);
      if (head) heads.set(id, head);
      else unknown.push(probeFor(id));
    }
    for (let i = this.stored.length - 1; i >= 0 && unknown.length > 0; i--) {
      const { segment } = this.stored[i];
      if (segment.isHistory) continue;
      const rows = await (await segment.terms(BuiltIn.id))!.lastRows(unknown);
      const found: string[] = [];
      const rowsFound: number[] = [];
      unknown = unknown.filter(({ term }, place) => {
        if (rows[place] < 0) return true;
        found.push(term);
        rowsFound.push(rows[place]);
        return false;
      });
      if (found.length === 0) continue;
      (await headsOfRows(segment, rowsFound)).forEach((head, place) => heads.set(found[place], head));
    }
    return heads;
  }

  /** Every event of an id up to a time, oldest first. */
  async versions(id: string, asOf = this.time): Promise<Head[]> {
    const found: Head[][] = [];
    for (const { segment } of await this.segments(asOf, id)) {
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

  /** The events from one `seq_no` up to another, or to the last. */
  async placesOf(from: number, to: number): Promise<Place[]> {
    const places = Array.from({ length: Math.min(to, this.nextSeqNo) - from }, (_, i): Place => ({
      seqNo: from + i,
    }));
    for (const { segment } of this.stored) {
      if (segment.seqNos.max < from || segment.seqNos.min >= from + places.length) continue;
      const { values } = (await segment.numbers(BuiltIn.seqNo))!;
      // A version's root is its last row.
      for (let row = countUpTo(values, from - 1); values[row] < from + places.length; row++) {
        places[values[row] - from] = { seqNo: values[row], segment, row };
      }
    }
    return places;
  }

  async line({ segment, row, seqNo }: Place): Promise<Buffer> {
    return segment
      ? segment.line(row!)
      : this.buffers.findLast((buffer) => buffer.firstSeqNo <= seqNo)!.line(seqNo);
  }

  async event(place: Place): Promise<DocumentEvent> {
    return decodeEvent((await this.line(place)).toString());
  }

  /** `scope.asOf` must not be after `time`. */
  async view({ history = false, asOf = this.time }: ReadScope): Promise<ShardView> {
    return openView(await this.segments(asOf), asOf, history);
  }

  /** A buffer that starts after `asOf`, or lacks the one id that is wanted, is spared the work of being indexed. */
  private async segments(asOf: Micros, id?: string): Promise<LiveSegment[]> {
    const segments = [...this.stored];
    for (const buffer of this.buffers) {
      if (buffer.firstTime > asOf || (id !== undefined && !buffer.head(id))) continue;
      for (const segment of await buffer.searchable())
        segments.push({ segment, supersessions: buffer.supersessions });
    }
    return segments;
  }
}
