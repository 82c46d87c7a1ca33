import { Semaphore } from '#actors';
import { type IndexDefinition, isDocumentEvent, isExpired, type LogBatch } from '#events';
import type { BlockCache, Segment, Supersessions } from '#segments';
import { type Archive, noArchive } from '../ageing/archive';
import { SealedHistory } from '../ageing/sealed-history';
import { type JobRunner, MAX_INLINE_BYTES } from '../jobs/job-runner';
import { EMPTY_COMMIT, type LogState } from '../store/commit';
import type { SegmentStore } from '../store/segment-store';
import { CommandMemory } from './command-memory';
import type { Contents } from './contents';
import { lendContents } from './lend-contents';
import { PieceIndexer } from './piece-indexer';
import { type Entry, evolve, type Progress } from './progress';
import { WriteBuffer } from './write-buffer';

/** A buffer that takes no more, with the shard's state at its end. */
interface FrozenBuffer {
  buffer: WriteBuffer;
  state: LogState;
  /** The first try at committing it. */
  attempt?: Promise<void>;
}

/** The log as far as it has been applied: the stored segments, and the buffers that follow them. */
export class ShardState {
  progress: Progress;
  definition?: IndexDefinition;
  commands: CommandMemory;
  readonly history: SealedHistory;
  flushes = 0;
  private readonly indexer: PieceIndexer;
  private active: WriteBuffer;
  private frozen: FrozenBuffer[] = [];
  private readonly flushing = new Semaphore(1);

  constructor(
    readonly store: SegmentStore,
    cache: BlockCache,
    jobs: JobRunner,
    archive: Archive = noArchive(),
  ) {
    this.history = new SealedHistory(archive, cache);
    this.progress = store.commit.progress;
    this.definition = store.commit.definition;
    this.commands = new CommandMemory(store.commit.commands);
    this.indexer = new PieceIndexer(cache, jobs);
    this.active = new WriteBuffer(this.progress.nextSeqNo, this.indexer);
  }

  /** Oldest first. A buffer leaves this list in the same step in which its segment joins the store. */
  get buffers(): WriteBuffer[] {
    const { position } = this.store.commit.progress;
    const waiting = this.frozen.filter(({ state }) => state.progress.position > position);
    return [...waiting.map(({ buffer }) => buffer), this.active];
  }

  get wasSearchedLately(): boolean {
    return this.indexer.wasSearchedLately;
  }

  get activeBytes(): number {
    return this.active.bytes;
  }

  get bufferedBytes(): number {
    return this.frozen.reduce((total, { buffer }) => total + buffer.bytes, this.active.bytes);
  }

  /** Indexes the batch that is to be applied next, if searches are asking for new events. It never rejects. */
  indexAhead(payload: Buffer, entries: readonly Entry[]): Promise<Segment | undefined> | undefined {
    if (!this.indexer.isWorthIndexingAhead(payload)) return undefined;
    const definitions = this.definition ? [this.definition] : [];
    for (const { record } of entries) if ('definition' in record) definitions.push(record.definition);
    // A search can still index the batch, and hear of the failure.
    return this.indexer.index({ payload, definitions }).catch(() => undefined);
  }

  /**
   * Takes in the next batch of the log, with an entry for each of its lines, and its segment if it was indexed
   * ahead. It decides nothing.
   */
  apply({ sequence, payload }: LogBatch, entries: readonly Entry[], indexed?: Segment): void {
    const { started } = this.progress;
    this.progress = evolve(this.progress, sequence, entries);
    // Copied events were commands to another index, perhaps from another cluster's inbox, and none can come again.
    if (!started && this.progress.started) this.commands = new CommandMemory(EMPTY_COMMIT.commands);
    const base = this.active.addBatch(payload);
    const firstEvent = this.active.eventCount;
    let offset = 0;
    for (const { record, supersedes } of entries) {
      if (isDocumentEvent(record)) {
        this.active.addEvent(record, base + offset, this.definition!);
        this.commands.record(record);
        if (supersedes) this.supersessionsOf(supersedes.seqNo).add(supersedes.seqNo, record.recorded_at);
      } else if (isExpired(record)) {
        this.active.addExpired(base + offset);
      } else if (record.type === 'definition_changed') {
        this.definition = record.definition;
      }
      offset = payload.indexOf(0x0a, offset) + 1;
    }
    if (indexed) this.active.addPiece(firstEvent, indexed);
  }

  /** Lends the versions as they lie now. */
  read<T>(use: (contents: Contents) => Promise<T>): Promise<T> {
    const { progress, buffers, history } = this;
    const { segments, leaves } = this.store;
    return lendContents({ progress, segments, leaves, buffers, history }, use);
  }

  /** A search of the present has come, which needs the newest events indexed. */
  noteSearch(): void {
    this.indexer.noteSearch();
  }

  /** Indexes what the next search would wait for, if the shard is being searched. */
  async prepareForSearch(): Promise<void> {
    const { active } = this;
    if (!this.wasSearchedLately || active.unindexedBytes <= MAX_INLINE_BYTES) return;
    await this.read(() => active.searchable());
  }

  /** A definition that some event names. */
  async definitionOf(version: number): Promise<IndexDefinition> {
    const buffered = this.buffers.flatMap((buffer) => buffer.stretch().definitions);
    return (
      buffered.find((definition) => definition.version === version) ??
      this.store.directory.readDefinition(version)
    );
  }

  /** Commits all that has been applied. If it fails, the buffers stay for the next flush. */
  flush(signal: AbortSignal): Promise<void> {
    if (this.active.bytes > 0) {
      const { progress, definition } = this;
      this.frozen.push({
        buffer: this.active,
        state: { progress, definition, commands: this.commands.state() },
      });
      this.active = new WriteBuffer(progress.nextSeqNo, this.indexer);
    }
    const attempt = this.flushFrozen(signal);
    for (const entry of this.frozen) entry.attempt ??= attempt;
    return attempt;
  }

  /** Resolves once the oldest buffer is committed, and so keeps a writer waiting for no more than that. */
  async flushOldest(signal: AbortSignal): Promise<void> {
    await this.frozen.at(0)?.attempt?.catch(() => this.flushFrozen(signal));
  }

  /** Commits the buffers that take no more, and leaves the one that is filling. */
  flushFrozen(signal: AbortSignal): Promise<void> {
    const due = [...this.frozen];
    return this.flushing.run(async () => {
      for (const entry of due.filter((entry) => this.frozen.includes(entry))) {
        signal.throwIfAborted();
        await this.store.flush(entry.buffer, entry.state, signal);
        this.frozen = this.frozen.filter((other) => other !== entry);
        entry.buffer.release();
        this.flushes++;
      }
    });
  }

  /** Waits for flushes that have begun, and frees the segments. */
  close(): Promise<void> {
    return this.flushing.run(() => {
      for (const buffer of this.buffers) buffer.release();
      this.history.close();
      return Promise.resolve(this.store.close());
    });
  }

  /** Where a version that is still current lies, by its `seq_no`. */
  private supersessionsOf(seqNo: number): Supersessions {
    if (seqNo >= this.active.firstSeqNo) return this.active.supersessions;
    if (seqNo >= this.store.commit.progress.nextSeqNo) {
      return this.frozen.findLast(({ buffer }) => buffer.firstSeqNo <= seqNo)!.buffer.supersessions;
    }
    const { segments } = this.store;
    return segments.findLast(({ segment, supersessions }) => supersessions && segment.seqNos.min <= seqNo)!
      .supersessions!;
  }
}
