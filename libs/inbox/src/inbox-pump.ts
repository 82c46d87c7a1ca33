import { setTimeout as pause } from 'node:timers/promises';
import { type Inbox, type InboxLimits, type KeyValueStore, millisOf } from '#events';
import { Backlog } from './backlog';
import { BatchWriter, type WriterParts } from './batch-writer';
import { type Batch, Overtaken, Position } from './position';
import type { Order } from './read-message';
import { Retention } from './retention';

export interface PumpParts extends WriterParts {
  inbox: Inbox;
  store: KeyValueStore;
  limits: InboxLimits;
  /** Hears why the messages have to wait. The pump tries again by itself. */
  onFailure(error: unknown): void;
}

/** Milliseconds without a message after which the end of the last batch is recorded. */
const IDLE_MS = 250;
/**
 * A batch costs two syncs whatever its size. While messages stream in and there is no backlog, the pump so lets them
 * gather for this many milliseconds. A message that comes alone never waits.
 */
const GATHER_MS = 25;
/** Milliseconds for which the position must stand still before a controller takes over from another. */
const STANDBY_MS = 2000;
/** The pause after a failure, in milliseconds, doubles from the first to the last while no batch succeeds. */
const FIRST_BACKOFF_MS = 50;
const MAX_BACKOFF_MS = 3000;

/**
 * Applies the inbox one batch at a time: it records the batch, sends it to the shards, and keeps what they refuse.
 * After any failure it starts again from the record, as a new process would, and the shards recognise the command.
 */
export class InboxPump {
  private readonly closing = new AbortController();
  private readonly writer: BatchWriter;
  private running?: Promise<void>;
  private retention?: { identity: string; policy: Retention };
  private backoffMs = FIRST_BACKOFF_MS;

  private constructor(private readonly parts: PumpParts) {
    this.writer = new BatchWriter(parts, this.closing.signal);
  }

  static async start(parts: PumpParts): Promise<InboxPump> {
    const pump = new InboxPump(parts);
    // The rest of Annal is of use without an inbox, so a failure here is left to the pump's own retries.
    await parts.inbox.open(parts.limits).catch(parts.onFailure);
    pump.running = pump.supervise();
    return pump;
  }

  async close(): Promise<void> {
    this.closing.abort();
    await this.running;
  }

  private async supervise(): Promise<void> {
    const { signal } = this.closing;
    for (let standingBy = false; !signal.aborted;) {
      try {
        const identity = await this.parts.inbox.open(this.parts.limits);
        await this.run(identity, await this.loadPosition(identity, standingBy));
      } catch (error) {
        standingBy = error instanceof Overtaken;
        if (standingBy || signal.aborted) continue;
        this.parts.onFailure(error);
        await pause(this.backoffMs, undefined, { signal }).catch(() => {});
        this.backoffMs = Math.min(this.backoffMs * 2, MAX_BACKOFF_MS);
      }
    }
  }

  private async loadPosition(identity: string, standingBy: boolean): Promise<Position> {
    let position = await Position.load(this.parts.store, identity);
    for (let seen = -1; standingBy && seen !== position.revision;) {
      seen = position.revision;
      await pause(STANDBY_MS, undefined, { signal: this.closing.signal });
      position = await Position.load(this.parts.store, identity);
    }
    // This controller may not yet have heard of an index that the record names.
    await this.parts.metadata.fresh();
    return position;
  }

  private async run(identity: string, position: Position): Promise<void> {
    const { signal } = this.closing;
    const retention = this.retentionOf(identity, position);
    // A batch that has left the inbox was finished by another controller, or purged by an operator.
    if (position.batch && (await this.parts.inbox.state()).first > position.batch.first)
      await position.finish();
    const { batch, done } = position;
    const reader = this.parts.inbox.read(identity, done);
    const backlog = new Backlog(reader, signal);
    const stop = (): void => reader.close();
    signal.addEventListener('abort', stop);
    try {
      if (batch) await this.resume(identity, batch, await backlog.batchOf(batch.first, batch.last));
      while (!signal.aborted) {
        const orders = await backlog.nextBatch(IDLE_MS);
        if (orders.length === 0) await position.finish();
        else await this.apply(identity, await this.begin(orders, position, retention), orders);
        await retention.release(position.done);
        if (orders.length > 1 && !backlog.isBehind) await pause(GATHER_MS);
      }
    } finally {
      signal.removeEventListener('abort', stop);
      reader.close();
    }
  }

  /** Which of the messages from before this process have a `Nats-Msg-Id` is not known, so all are held. */
  private retentionOf(identity: string, position: Position): Retention {
    if (this.retention?.identity !== identity) {
      const { inbox, limits, clock } = this.parts;
      this.retention = { identity, policy: new Retention(inbox, identity, limits, clock) };
      if (position.done > 0 || position.batch) this.retention.policy.hold(0);
    }
    return this.retention.policy;
  }

  private async begin(orders: Order[], position: Position, retention: Retention): Promise<Batch> {
    const [first, last] = [orders[0].message.sequence, orders.at(-1)!.message.sequence];
    const targets = await this.writer.plan(orders);
    const batch = await position.begin({ first, last, targets }, millisOf(this.parts.clock.now()));
    const held = orders.find(({ deduplicated }) => deduplicated);
    if (held) retention.hold(held.message.sequence - 1);
    return batch;
  }

  /**
   * Rejections are kept only after every shard has answered, so the messages up to the last one have had their effect.
   * A refusal leaves no trace in a shard, which would decide it anew and might now apply it.
   */
  private async resume(identity: string, batch: Batch, orders: Order[]): Promise<void> {
    await this.apply(identity, batch, orders, await this.parts.inbox.lastRejected(identity));
  }

  private async apply(identity: string, batch: Batch, orders: Order[], settled = 0): Promise<void> {
    await this.parts.inbox.reject(identity, await this.writer.write(batch, orders, settled));
    this.backoffMs = FIRST_BACKOFF_MS;
  }
}
