import { setImmediate as nextTurn } from 'node:timers/promises';
import { AnnalError } from '#errors';

/** Milliseconds of work after which a search lets writes and other searches run. */
const SLICE_MILLISECONDS = 8;

/** The type of the error that a checkpoint throws when its time is up. */
export const SEARCH_TIMED_OUT = 'search_timeout_exception';

export interface CheckpointOptions {
  signal?: AbortSignal;
  /** Milliseconds from now. Without it there is no limit. */
  timeout?: number;
}

/** Makes one search cooperative. Await `pause()` between pieces of work: segments, terms, batches of buckets. */
export class Checkpoint {
  private readonly signal?: AbortSignal;
  private readonly deadline: number;
  private sliceEnd: number;

  constructor({ signal, timeout = Infinity }: CheckpointOptions = {}) {
    const now = performance.now();
    this.signal = signal;
    this.deadline = now + timeout;
    this.sliceEnd = now + SLICE_MILLISECONDS;
  }

  /**
   * Gives a promise if this search has had its slice of the event loop, and else nothing.
   * Throws `task_cancelled_exception` once the signal is aborted, and `SEARCH_TIMED_OUT` past the time-out.
   */
  pause(): Promise<void> | undefined {
    if (this.signal?.aborted) throw new AnnalError('task_cancelled_exception', 'the search was cancelled');
    const now = performance.now();
    if (now > this.deadline) throw new AnnalError(SEARCH_TIMED_OUT, 'the search ran past its [timeout]');
    return now < this.sliceEnd ? undefined : this.yieldToOthers();
  }

  private async yieldToOthers(): Promise<void> {
    await nextTurn();
    this.sliceEnd = performance.now() + SLICE_MILLISECONDS;
  }
}
