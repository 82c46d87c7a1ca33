import { setTimeout as pause } from 'node:timers/promises';
import type { Msg, Subscription } from 'nats';
import { AnnalError } from '#errors';
import type { BusHandler } from '../bus';
import { callSubject, cancelSubject, type ReplyEnvelope, type RequestEnvelope } from './envelopes';
import { type Exchange, Frame } from './exchange';
import type { BusLink, Switchboard } from './switchboard';

/** Milliseconds that calls in progress get to finish when a service stops. */
const DRAIN_MS = 5_000;
const DRAIN_CHECK_MS = 10;

interface OpenCall {
  exchange: Exchange;
  work: AbortController;
}

/** The answering side of an address on NATS. */
export class ServedAddress {
  /** By the caller's subject. */
  private readonly calls = new Map<string, OpenCall>();
  private readonly requests: Subscription;
  private readonly cancellations: Subscription;

  constructor(
    private readonly link: BusLink,
    private readonly switchboard: Switchboard,
    address: string,
    private readonly handler: BusHandler,
  ) {
    // No queue group: NATS would go on giving a share of the calls to a server that is cut off, for a minute or more
    // after this process had left it for another.
    this.requests = link.connection.subscribe(callSubject(address), {
      callback: (error, message) => {
        if (!error && message.reply) this.accept(message.reply, message);
      },
    });
    this.cancellations = link.connection.subscribe(cancelSubject(address), {
      callback: (error, message) => {
        if (!error) this.abandon(message.string());
      },
    });
  }

  /** Takes no more calls, and cancels those that do not finish soon. */
  async stop(): Promise<void> {
    const deadline = performance.now() + DRAIN_MS;
    // A sign of life tells each caller where to find this instance once the address is gone.
    for (const { exchange } of this.calls.values()) exchange.beat();
    if (this.link.isUp) {
      await Promise.race([this.requests.drain().catch(() => {}), pause(DRAIN_MS, undefined, { ref: false })]);
    }
    this.requests.unsubscribe();
    while (this.calls.size > 0 && performance.now() < deadline) await pause(DRAIN_CHECK_MS);
    for (const caller of this.calls.keys()) this.abandon(caller);
    this.cancellations.unsubscribe();
  }

  private accept(caller: string, first: Msg): void {
    if (first.data[0] === Frame.ALIVE) return this.calls.get(caller)?.exchange.receive(first);
    const work = new AbortController();
    const exchange = this.switchboard.open(caller, {
      onMessage: (request) => void this.answer(caller, request as RequestEnvelope, work.signal),
      onSent: () => this.finish(caller),
      onLoss: () => this.abandon(caller),
    });
    this.calls.set(caller, { exchange, work });
    exchange.receive(first);
  }

  private async answer(caller: string, envelope: RequestEnvelope, signal: AbortSignal): Promise<void> {
    const reply = (message: ReplyEnvelope): void => this.calls.get(caller)?.exchange.send(message);
    try {
      reply({ response: await this.handler(envelope.pattern, envelope.request, signal) });
    } catch (error) {
      reply({ error: AnnalError.describe(error) });
    }
  }

  private abandon(caller: string): void {
    const call = this.calls.get(caller);
    this.finish(caller);
    call?.work.abort(new AnnalError('task_cancelled_exception', 'the caller no longer waits for this call'));
  }

  private finish(caller: string): void {
    const call = this.calls.get(caller);
    if (call) this.switchboard.close(call.exchange);
    this.calls.delete(caller);
  }
}
