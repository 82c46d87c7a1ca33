import { setTimeout as pause } from 'node:timers/promises';

/** Bytes in one transfer: enough that a request to a cloud store pays, and little to hold for each shard. */
const MAX_STEP_BYTES = 4 * 1024 * 1024;
/** Under a low limit, transfers are cut so that progress shows and others get their turn this often. */
const STEPS_PER_SECOND = 10;

/** Keeps the transfers that share it under one rate. */
export class Throttle {
  /** How much to move between two calls of `pass`. */
  readonly stepBytes: number;
  /** When the bytes that have passed so far are paid for, on the monotonic clock. */
  private paidAt = 0;

  constructor(private readonly bytesPerSecond: number) {
    this.stepBytes = Math.min(MAX_STEP_BYTES, Math.ceil(bytesPerSecond / STEPS_PER_SECOND));
  }

  /** Resolves when these bytes may go, with the milliseconds that it waited. */
  async pass(bytes: number, signal?: AbortSignal): Promise<number> {
    const now = performance.now();
    const wait = Math.max(0, this.paidAt - now);
    this.paidAt = now + wait + (bytes / this.bytesPerSecond) * 1000;
    if (wait >= 1) await pause(wait, undefined, { signal }).catch(() => {});
    signal?.throwIfAborted();
    return wait;
  }
}
