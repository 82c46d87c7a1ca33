import type { DocumentEvent, IndexDefinition, Micros } from '#events';
import { IntList, type Segment, Shared, Supersessions } from '#segments';
import type { LogStretch } from '../jobs/index-events';
import { BufferedHeads } from './buffered-heads';
import type { Head } from './head';
import { giveBackLogMemory, takeLogMemory } from './log-memory';
import type { PieceIndexer } from './piece-indexer';

/** A piece of this many bytes of events is not indexed again to join it with later ones. */
const SETTLED_PIECE_BYTES = 256 * 1024;

/** A segment in memory over the buffer's events from `first` up to `end`. Events that have all expired need none. */
interface Piece {
  first: number;
  end: number;
  segment?: Segment;
}

/**
 * The log's bytes since the last flush. Writing only copies them here. They are analysed when they are flushed,
 * and before that only for searches, so a load that nobody is searching pays for that once.
 */
export class WriteBuffer extends Shared {
  readonly supersessions = new Supersessions();
  /** The stamp of the first event. */
  firstTime: Micros = Infinity;
  bytes = 0;
  private log = takeLogMemory(0);
  /** Where each event's line starts in `log`. */
  private readonly starts = new IntList();
  private readonly heads = new BufferedHeads();
  /** Each definition that events name, by version, with the place of the last that does. */
  private readonly definitions = new Map<number, { definition: IndexDefinition; last: number }>();
  /** These cover the first events without a gap. */
  private pieces: Piece[] = [];
  /** These were indexed ahead, and wait until the events before them are indexed too. */
  private readonly laterPieces: Piece[] = [];
  /** The events up to the last that has not expired. */
  private searchableCount = 0;
  private indexing?: Promise<void> = undefined;

  constructor(
    readonly firstSeqNo: number,
    private readonly indexer: PieceIndexer,
  ) {
    super();
  }

  get eventCount(): number {
    return this.starts.length;
  }

  /** What a search would have to have indexed. */
  get unindexedBytes(): number {
    const ahead = this.laterPieces.reduce(
      (total, { first, end }) => total + this.offsetOf(end) - this.offsetOf(first),
      0,
    );
    return this.bytes - this.offsetOf(this.indexedCount) - ahead;
  }

  private get indexedCount(): number {
    return this.pieces.at(-1)?.end ?? 0;
  }

  /** Takes a batch, and gives the offset from which `addEvent` counts its lines. */
  addBatch(payload: Buffer): number {
    const offset = this.bytes;
    this.bytes += payload.length;
    if (this.bytes > this.log.length) {
      const grown = takeLogMemory(2 * this.bytes);
      this.log.copy(grown, 0, 0, offset);
      this.log = grown;
    }
    payload.copy(this.log, offset);
    return offset;
  }

  addEvent(event: DocumentEvent, offset: number, definition: IndexDefinition): void {
    if (this.searchableCount === 0) this.firstTime = event.recorded_at;
    const named = this.definitions.get(definition.version);
    if (named) named.last = this.starts.length;
    else this.definitions.set(definition.version, { definition, last: this.starts.length });
    this.starts.push(offset);
    this.searchableCount = this.starts.length;
    this.heads.set(event);
  }

  /** An event that stands only as its hash, in a log that was copied from elsewhere. */
  addExpired(offset: number): void {
    this.starts.push(offset);
  }

  /** Takes over a segment of the events from place `first` to the last. */
  addPiece(first: number, segment: Segment): void {
    this.laterPieces.push({ first, end: this.eventCount, segment });
  }

  head(id: string): Head | undefined {
    return this.heads.get(id);
  }

  /** A copy, since the buffer's memory is used again. */
  line(seqNo: number): Buffer {
    const start = this.starts.values[seqNo - this.firstSeqNo];
    return Buffer.from(this.log.subarray(start, this.log.indexOf(0x0a, start)));
  }

  /** The log from one of the buffer's events up to another, or to its end. It is valid until the buffer closes. */
  stretch(first = 0, end = this.eventCount): LogStretch {
    const definitions = [...this.definitions.values()]
      .filter(({ last }) => last >= first)
      .map(({ definition }) => definition);
    return { payload: this.log.subarray(this.offsetOf(first), this.offsetOf(end)), definitions };
  }

  /** Segments that hold at least the events that are here now. */
  async searchable(): Promise<Segment[]> {
    const wanted = this.searchableCount;
    while (this.indexedCount < wanted) {
      if (!this.indexing && this.laterPieces[0]?.first === this.indexedCount)
        this.pieces.push(this.laterPieces.shift()!);
      else await (this.indexing ??= this.indexNewEvents().finally(() => (this.indexing = undefined)));
    }
    return this.pieces.flatMap((piece) => piece.segment ?? []);
  }

  protected close(): void {
    for (const { segment } of [...this.pieces, ...this.laterPieces]) segment?.release();
    giveBackLogMemory(this.log);
    this.log = Buffer.alloc(0);
  }

  private offsetOf(place: number): number {
    return place < this.eventCount ? this.starts.values[place] : this.bytes;
  }

  /** Small pieces are indexed again with the new events, like the carry of a binary counter, so there are few. */
  private async indexNewEvents(): Promise<void> {
    const end = this.laterPieces[0]?.first ?? this.eventCount;
    let first = this.indexedCount;
    let kept = this.pieces.length;
    for (; kept > 0; first = this.pieces[--kept].first) {
      const pieceBytes = this.offsetOf(first) - this.offsetOf(this.pieces[kept - 1].first);
      if (pieceBytes >= SETTLED_PIECE_BYTES || pieceBytes >= 2 * (this.offsetOf(end) - this.offsetOf(first)))
        break;
    }
    const segment = await this.indexer.index(this.stretch(first, end));
    for (const replaced of this.pieces.slice(kept)) replaced.segment?.release();
    this.pieces = [...this.pieces.slice(0, kept), { first, end, segment }];
  }
}
