import type { Clock, Inbox, InboxLimits, Micros } from '#events';

/** Dropping messages makes the server rewrite a block of its file, so it is done this often at most. */
const RELEASE_INTERVAL: Micros = 1_000_000;

/**
 * Drops the messages that are done. After a restart NATS knows only the `Nats-Msg-Id`s of messages that it still has,
 * so those with one stay for the duplicate window, unless the inbox is half full.
 */
export class Retention {
  /** Oldest first: no message after `after` leaves before `until`. */
  private holds: { after: number; since: Micros; until: Micros }[] = [];
  private released = 0;
  private nextRelease: Micros = 0;

  constructor(
    private readonly inbox: Inbox,
    private readonly identity: string,
    private readonly limits: InboxLimits,
    private readonly clock: Clock,
  ) {}

  /** Keeps the messages after a sequence for one window from now. */
  hold(after: number): void {
    const now = this.clock.now();
    const until = now + this.limits.duplicateWindowMs * 1000;
    const last = this.holds.at(-1);
    if (last && now - last.since < RELEASE_INTERVAL) last.until = until;
    else this.holds.push({ after, since: now, until });
  }

  /** Drops what may go of the messages up to `done`, if it is time to. */
  async release(done: number): Promise<void> {
    const now = this.clock.now();
    if (done <= this.released || now < this.nextRelease) return;
    this.nextRelease = now + RELEASE_INTERVAL;
    this.holds = this.holds.filter(({ until }) => until > now);
    const mayHold = this.holds.length > 0 && (await this.inbox.state()).bytes < this.limits.maxBytes / 2;
    const last = mayHold ? Math.min(done, this.holds[0].after) : done;
    if (last <= this.released) return;
    await this.inbox.release(this.identity, last);
    this.released = last;
  }
}
