import { setTimeout as pause } from 'node:timers/promises';
import { timerDelayOf } from '#notation';

/** Spaces batches so that a job writes no more than some documents a second. */
export class Throttle {
  private last?: { startedAt: number; size: number };
  private changed = new AbortController();
  /** Milliseconds spent waiting. */
  waitedMs = 0;

  /** `rate` is in documents a second, and Infinity for no limit. */
  constructor(public rate: number) {}

  /** Milliseconds until the next batch may start. */
  get remainingMs(): number {
    if (!this.last) return 0;
    return Math.max(0, this.last.startedAt + (this.last.size / this.rate) * 1000 - performance.now());
  }

  /** It takes effect at once, also on a wait that has begun. */
  change(rate: number): void {
    this.rate = rate;
    this.changed.abort();
    this.changed = new AbortController();
  }

  /** Waits for the turn of a batch, or until the signal aborts. */
  async admit(size: number, signal: AbortSignal): Promise<void> {
    while (this.remainingMs > 0 && !signal.aborted) {
      const from = performance.now();
      const woken = AbortSignal.any([signal, this.changed.signal]);
      await pause(timerDelayOf(this.remainingMs), undefined, { signal: woken }).catch(() => {});
      this.waitedMs += performance.now() - from;
    }
    this.last = { startedAt: performance.now(), size };
  }
}
