import type { DocumentEvent, IndexDefinition, Micros } from '#events';
import { type BlockCache, ByteWriter, memorySource, Segment, Supersessions } from '#segments';
import type { LogStretch } from '../jobs/index-events';
import type { JobRunner } from '../jobs/job-runner';
import { capacityFor } from '../jobs/large-buffers';
import { type Head, headOfEvent } from './head';

/** A piece of this many bytes of events is not indexed again to join it with later ones. */
const SETTLED_PIECE_BYTES = 256 * 1024;

/** A segment in memory over the buffer's events from `first` up to the next piece's. */
interface Piece {
  first: number;
  segment: Segment;
}

/**
 * The log's bytes since the last flush. Writing only copies them here. They are analysed when they are flushed,
 * and before that only if a search asks, so a load that nobody is searching pays for that once.
 */
export class WriteBuffer {
  readonly supersessions = new Supersessions();
  /** The stamp of the first event. */
  firstTime: Micros = Infinity;
  private readonly log = new ByteWriter();
  /** Where each event's line starts in `log`. */
  private readonly starts: number[] = [];
  private readonly heads = new Map<string, Head>();
  /** Each definition that events name, by version, with the place of the last that does. */
  private readonly definitions = new Map<number, { definition: IndexDefinition; last: number }>();
  private pieces: Piece[] = [];
  /** The events up to the last that has not expired. */
  private searchableCount = 0;
  private indexedCount = 0;
  private indexing?: Promise<void>;

  constructor(
    readonly firstSeqNo: number,
    private readonly cache: BlockCache,
    private readonly jobs: JobRunner,
  ) {}

  get eventCount(): number {
    return this.starts.length;
  }

  get bytes(): number {
    return this.log.length;
  }

  /** Takes a batch, and gives the offset from which `addEvent` counts its lines. */
  addBatch(payload: Buffer): number {
    this.log.reserve(capacityFor(this.log.length + payload.length) - this.log.length);
    this.log.append(payload);
    return this.log.length - payload.length;
  }

  addEvent(event: DocumentEvent, offset: number, definition: IndexDefinition): void {
    this.firstTime = Math.min(this.firstTime, event.recorded_at);
    const named = this.definitions.get(definition.version);
    if (named) named.last = this.starts.length;
    else this.definitions.set(definition.version, { definition, last: this.starts.length });
    this.searchableCount = this.starts.push(offset);
    this.heads.set(event.id, headOfEvent(event));
  }

  /** An event that stands only as its hash, in a log that was copied from elsewhere. */
  addExpired(offset: number): void {
    this.starts.push(offset);
  }

  head(id: string): Head | undefined {
    return this.heads.get(id);
  }

  line(seqNo: number): Buffer {
    const start = this.starts[seqNo - this.firstSeqNo];
    return this.log.bytes.subarray(start, this.log.bytes.indexOf(0x0a, start));
  }

  /** The log from one of the buffer's events to its end. */
  stretch(first = 0): LogStretch {
    const definitions = [...this.definitions.values()]
      .filter(({ last }) => last >= first)
      .map(({ definition }) => definition);
    return { payload: this.log.view().subarray(this.starts[first]), definitions };
  }

  /** Segments that hold at least the events that are here now. */
  async searchable(): Promise<Segment[]> {
    const wanted = this.searchableCount;
    while (this.indexedCount < wanted) {
      await (this.indexing ??= this.indexNewEvents().finally(() => (this.indexing = undefined)));
    }
    return this.pieces.map((piece) => piece.segment);
  }

  /** Frees what the cache holds of it. Reads that have begun go on working. */
  release(): void {
    for (const { segment } of this.pieces) segment.release();
  }

  /** Small pieces are indexed again with the new events, like the carry of a binary counter, so there are few. */
  private async indexNewEvents(): Promise<void> {
    const count = this.eventCount;
    let first = this.indexedCount;
    let kept = this.pieces.length;
    for (; kept > 0; first = this.pieces[--kept].first) {
      const pieceBytes = this.starts[first] - this.starts[this.pieces[kept - 1].first];
      if (pieceBytes >= SETTLED_PIECE_BYTES || pieceBytes >= 2 * (this.bytes - this.starts[first])) break;
    }
    const stretch = this.stretch(first);
    const bytes = await this.jobs.run('index', stretch, { bytes: stretch.payload.length });
    const source = memorySource('buffer', Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
    const segment = await Segment.open(source, this.cache);
    for (const replaced of this.pieces.slice(kept)) replaced.segment.release();
    this.pieces = [...this.pieces.slice(0, kept), { first, segment }];
    this.indexedCount = count;
  }
}
