import { AnnalError, isAnnalError, messageOf } from '#errors';
import { parseByteSize } from '#notation';
import { notAvailable } from '../not-available';
import { BUSY, IDLE } from '../store/merge-policy';
import { MergeScheduler } from '../store/merge-scheduler';
import type { BufferBudget, Buffering } from './buffer-budget';
import type { ShardState } from './shard-state';
import { type WriteBuffer } from './write-buffer';

const FLUSH_THRESHOLD_SETTING = 'index.translog.flush_threshold_size';
/** The most log that a buffer takes, which is also about what a restart has to replay. The setting only lowers it. */
const MAX_BUFFER_BYTES = 16 * 1024 * 1024;
/** One filling, one being flushed and one waiting. With more, writes wait. */
const MAX_BUFFERS = 3;
/** A heavy load flushes several times in so many ticks, and an idle shard has begun its own merges by then. */
const LULL_TICKS = 6;

/** Decides when a shard flushes and merges, and holds writes back when those fall behind. */
export class Upkeep implements Buffering {
  readonly merges: MergeScheduler;
  private readonly stopping = new AbortController();
  private ticksSinceFlush = Infinity;
  private tidying: Promise<void> = Promise.resolve();

  /** `onError` hears of failures in the background, after which the work is tried again at the next occasion. */
  constructor(
    private readonly state: ShardState,
    private readonly budget: BufferBudget,
    private readonly onError: (error: unknown) => void,
  ) {
    this.merges = new MergeScheduler(state.store, this.stopping.signal, () => state.wasSearchedLately);
    budget.members.add(this);
  }

  get bufferedBytes(): number {
    return this.state.bufferedBytes;
  }

  /** Whether writes come about as fast as they can be flushed. Merges then wait for a lull, while they safely can. */
  private get isSaturated(): boolean {
    return this.ticksSinceFlush < LULL_TICKS && this.state.bufferedBytes >= MAX_BUFFER_BYTES / 2;
  }

  async flush(): Promise<void> {
    await this.flushAlone();
    this.ticksSinceFlush = 0;
    this.tidy();
  }

  /** To be called every second or so. A load that has slowed but not stopped gets the merges that it put off. */
  tick(): void {
    if (++this.ticksSinceFlush === LULL_TICKS) this.tidy();
    if (!this.isSaturated && !this.stopping.signal.aborted)
      void this.inBackground(this.state.prepareForSearch());
  }

  /** With no merges after it, for a caller that has its own to make. */
  flushAlone(): Promise<void> {
    return this.state.flush(this.stopping.signal);
  }

  /** For a search after a load. Indexing so much for it alone would take as long as the flush, and be done again. */
  flushBacklog(): Promise<void> | undefined {
    const isLarge = (buffer: WriteBuffer): boolean => buffer.unindexedBytes > MAX_BUFFER_BYTES / 4;
    const { buffers } = this.state;
    if (!buffers.some(isLarge)) return undefined;
    return this.inBackground(
      isLarge(buffers.at(-1)!) ? this.flush() : this.state.flushFrozen(this.stopping.signal),
    );
  }

  /** For a shard that has had no write for a while. */
  rest(): Promise<void> {
    const { signal } = this.stopping;
    return this.inBackground(this.state.flush(signal).then(() => this.merges.tidy(IDLE)));
  }

  afterApply(): void {
    const setting = this.state.definition?.settings[FLUSH_THRESHOLD_SETTING];
    const threshold = setting === undefined ? Infinity : parseByteSize(setting, FLUSH_THRESHOLD_SETTING);
    if (this.state.activeBytes >= Math.min(threshold, MAX_BUFFER_BYTES)) void this.inBackground(this.flush());
  }

  /** Resolves when the shard may take more. Throws `rejected_execution_exception` if it cannot get there. */
  async makeRoom(): Promise<void> {
    const { state } = this;
    try {
      if (state.buffers.length >= MAX_BUFFERS) await state.flushOldest(this.stopping.signal);
      await this.budget.relieve();
    } catch (error) {
      this.report(error);
      const reason = `writes are refused until index files can be written again: ${messageOf(error)}`;
      throw new AnnalError('rejected_execution_exception', reason);
    }
    await this.merges.caughtUp(this.tidying);
  }

  /** Gives up the work that is running, after a last flush if one is asked for, and waits until it has ended. */
  async stop({ flush }: { flush: boolean }): Promise<void> {
    this.budget.members.delete(this);
    if (flush) await this.inBackground(this.state.flush(this.stopping.signal));
    this.stopping.abort(notAvailable());
    await this.merges.settled();
  }

  /** Throws once it has been stopped, after which no file may change. */
  checkRunning(): void {
    this.stopping.signal.throwIfAborted();
  }

  /** Reports the work's failure, and never rejects. */
  inBackground(work: Promise<void>): Promise<void> {
    return work.catch((error: unknown) => this.report(error));
  }

  private tidy(): void {
    const isWanted = (): boolean => !this.isSaturated || this.merges.isPressing;
    this.tidying = this.inBackground(this.merges.tidy(BUSY, isWanted));
  }

  private report(error: unknown): void {
    if (!this.stopping.signal.aborted && !isAnnalError(error, 'shard_not_available_exception'))
      this.onError(error);
  }
}
