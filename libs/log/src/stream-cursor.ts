import { AckPolicy, createInbox, DeliverPolicy, type Msg, nanos, type Subscription } from 'nats';
import type { LogMessage } from './log-message';
import type { NatsLink } from './nats-link';
import type { Patience } from './patience';

/** Bytes that one pull may bring, and so the most that a reader holds, unless one message is larger. */
const PULL_BYTES = 1024 * 1024;
/** More than any one message, for the pull that fetches a message past `PULL_BYTES`. */
const ANY_MESSAGE_BYTES = 128 * 1024 * 1024;
/** Messages that one pull may bring, which bounds the objects held when messages are tiny. */
const PULL_MESSAGES = 1024;
/** Milliseconds that a pull waits at the server. Its expiry shows that the consumer is still there. */
const PULL_EXPIRY_MS = 5_000;
/** Milliseconds of silence after which the consumer counts as lost. */
const SILENCE_MS = PULL_EXPIRY_MS + 2_000;
/** Milliseconds after which the server drops the consumer of a reader that died or stalled. */
const IDLE_CONSUMER_MS = 30_000;

const PULL_EXPIRED = 408;

export interface StoredMessage extends LogMessage {
  sequence: number;
  subject: string;
  /** Epoch milliseconds at which the server stored it. */
  time: number;
  /** Whether the stream had further messages when this one was sent. */
  more: boolean;
  /** Set if it has headers that the client library cannot decode. */
  garbled?: boolean;
}

const NANOSECOND_DIGITS = 6;

/** The reply subject is `$JS.ACK.[domain.account.]stream.consumer.deliveries.sequence.delivery.time.pending`. */
function storedMessageOf(message: Msg): StoredMessage {
  const tokens = message.reply!.split('.');
  const at = tokens.length === 9 ? 5 : 7;
  const stored: StoredMessage = {
    sequence: Number(tokens[at]),
    subject: message.subject,
    time: Number(tokens[at + 2].slice(0, -NANOSECOND_DIGITS)),
    more: tokens[at + 3] !== '0',
    data: message.data,
    headers: undefined,
  };
  try {
    stored.headers = message.headers;
  } catch {
    stored.garbled = true;
  }
  return stored;
}

/**
 * Reads a stream through a consumer of its own, one bounded pull at a time. The client library's iterators pull
 * without waiting for their reader. A cursor does not outlive its connection or its consumer: open another.
 */
export class StreamCursor {
  private readonly inbox = createInbox();
  private readonly arrived: StoredMessage[] = [];
  private readonly subscription: Subscription;
  private readonly silence = setTimeout(() => this.end(), SILENCE_MS).unref();
  private readonly stopWatchingLink: () => void;
  /** How many more messages the open pull may bring; 0 when there is none. */
  private due = 0;
  private pulls = 0;
  private nextIsLarge = false;
  private ended = false;
  private wake?: () => void;

  private constructor(
    private readonly link: NatsLink,
    private readonly stream: string,
    private readonly consumer: string,
    private readonly follow: boolean,
  ) {
    this.subscription = link.connection.subscribe(`${this.inbox}.*`, {
      callback: (error, message) => (error ? this.end() : this.receive(message)),
    });
    this.stopWatchingLink = link.onLoss(() => this.end());
  }

  static async open(
    link: NatsLink,
    patience: Patience,
    { stream, from, follow }: { stream: string; from: number; follow: boolean },
  ): Promise<StreamCursor> {
    const consumer = await patience.insist(stream, () =>
      link.manager.consumers.add(stream, {
        deliver_policy: DeliverPolicy.StartSequence,
        opt_start_seq: from,
        ack_policy: AckPolicy.None,
        inactive_threshold: nanos(IDLE_CONSUMER_MS),
        mem_storage: true,
        num_replicas: 1,
      }),
    );
    return new StreamCursor(link, stream, consumer.name, follow);
  }

  /** The next message, or undefined once the cursor has ended. */
  async next(): Promise<StoredMessage | undefined> {
    while (this.arrived.length === 0 && !this.ended) {
      if (this.due === 0) this.pull();
      await new Promise<void>((resolve) => (this.wake = resolve));
    }
    return this.arrived.shift();
  }

  /** What one pull brings, while the next is already on its way. Gives none if a pull expires or the cursor ends. */
  async nextRun(): Promise<StoredMessage[]> {
    if (this.due === 0 && this.arrived.length === 0 && !this.ended) this.pull();
    while (!this.ended && this.due > 0 && (this.arrived.at(-1)?.more ?? true)) {
      await new Promise<void>((resolve) => (this.wake = resolve));
    }
    if (this.due === 0 && !this.ended) this.pull();
    return this.arrived.splice(0);
  }

  get hasEnded(): boolean {
    return this.ended;
  }

  end(): void {
    if (this.ended) return;
    this.ended = true;
    clearTimeout(this.silence);
    this.stopWatchingLink();
    this.subscription.unsubscribe();
    // If this fails, the server drops the consumer by itself.
    this.link.ask(() => this.link.manager.consumers.delete(this.stream, this.consumer)).catch(() => {});
    this.wake?.();
  }

  private pull(): void {
    this.due = this.nextIsLarge ? 1 : PULL_MESSAGES;
    const request = {
      batch: this.due,
      max_bytes: this.nextIsLarge ? ANY_MESSAGE_BYTES : PULL_BYTES,
      expires: nanos(PULL_EXPIRY_MS),
    };
    this.nextIsLarge = false;
    this.silence.refresh();
    const subject = `$JS.API.CONSUMER.MSG.NEXT.${this.stream}.${this.consumer}`;
    this.link.connection.publish(subject, JSON.stringify(request), {
      reply: `${this.inbox}.${++this.pulls}`,
    });
  }

  private receive(message: Msg): void {
    if (message.reply) {
      this.arrived.push(storedMessageOf(message));
      this.due = Math.max(0, this.due - 1);
      this.silence.refresh();
    } else if (message.subject === `${this.inbox}.${this.pulls}`) {
      this.finishPull(message.headers?.code, message.headers?.description ?? '');
    }
    this.wake?.();
  }

  private finishPull(status: number | undefined, description: string): void {
    const broughtNothing = this.due === PULL_MESSAGES;
    this.due = 0;
    if (/exceeds maxbytes/i.test(description)) {
      this.nextIsLarge = broughtNothing;
    } else if (status === PULL_EXPIRED) {
      if (broughtNothing && !this.follow) this.end();
    } else if (!/batch completed/i.test(description)) {
      this.end();
    }
  }
}
