import { AnnalError } from '#errors';
import type { InboxMessage, InboxReader } from '#events';
import { MAX_TARGETS, type Order, readMessage } from './read-message';

/** A batch ends with the message that takes it past this many bytes of memory: about a shard's group commit. */
const MAX_BATCH_WEIGHT = 24 * 1024 * 1024;
/** Milliseconds to wait for messages that are known to be in the inbox. */
const REREAD_MS = 10_000;

/** Cuts what a reader brings into batches. */
export class Backlog {
  private waiting: InboxMessage[] = [];

  constructor(
    private readonly reader: InboxReader,
    private readonly signal: AbortSignal,
  ) {}

  /** Whether more messages were waiting when the last batch was cut. */
  get isBehind(): boolean {
    return this.waiting.length > 0 || this.reader.isBehind;
  }

  /** As many messages as are at hand and fit a batch. Gives none if none arrives within `waitMs`. */
  async nextBatch(waitMs: number): Promise<Order[]> {
    if (this.waiting.length === 0) this.waiting = await this.reader.take(waitMs);
    const orders: Order[] = [];
    const targets = new Set<string>();
    let weight = 0;
    for (const message of this.waiting) {
      const reading = readMessage(message);
      const order = reading instanceof Promise ? await reading : reading;
      for (const { target } of order.operations) targets.add(target);
      if (targets.size > MAX_TARGETS) break;
      orders.push(order);
      if ((weight += order.weight) >= MAX_BATCH_WEIGHT) break;
    }
    this.waiting = this.waiting.slice(orders.length);
    return orders;
  }

  /** The messages of a recorded batch, which must be the next. Throws if they do not all arrive. */
  async batchOf(first: number, last: number): Promise<Order[]> {
    const deadline = performance.now() + REREAD_MS;
    while ((this.waiting.at(-1)?.sequence ?? 0) < last && performance.now() < deadline) {
      this.signal.throwIfAborted();
      this.waiting.push(...(await this.reader.take(REREAD_MS)));
    }
    const count = this.waiting.findIndex(({ sequence }) => sequence === last) + 1;
    if (count === 0 || this.waiting[0].sequence !== first) {
      throw new AnnalError(
        'log_unavailable_exception',
        `messages ${first} to ${last} of the inbox do not arrive`,
      );
    }
    return Promise.all(this.waiting.splice(0, count).map(async (message) => readMessage(message)));
  }
}
