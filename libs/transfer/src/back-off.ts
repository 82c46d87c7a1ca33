import { setTimeout as pause } from 'node:timers/promises';
import type { Notify } from './operation';

/** Milliseconds of the first pause for a busy server. Each further one doubles, up to the second figure. */
const FIRST_PAUSE_MS = 50;
const LONGEST_PAUSE_MS = 5_000;
/** Pauses in a row, about a second in all, after which the user hears why nothing moves. */
const QUIET_PAUSES = 5;
/** Pauses in a row, about two minutes in all, after which the server counts as stuck and not as busy. */
const MAX_PAUSES = 36;

/** The waiting between the tries of one request. */
export class BackOff {
  private pauses = 0;

  constructor(private readonly notify: Notify) {}

  /** Pauses before another try, or says false if there have been enough. `reason` is the server's. */
  async allowsRetry(reason: string): Promise<boolean> {
    if (this.pauses === MAX_PAUSES) return false;
    if (this.pauses === QUIET_PAUSES) this.notify(`waiting for the server: ${reason}`);
    const longest = Math.min(FIRST_PAUSE_MS * 2 ** this.pauses++, LONGEST_PAUSE_MS);
    await pause(longest * (0.5 + Math.random() / 2));
    return true;
  }
}
