import { deserialize, serialize } from 'node:v8';
import type { Msg, NatsConnection } from 'nats';

/** The first byte of each NATS message on the bus. */
export const Frame = {
  /** A piece of a request or reply, which the receiver answers with `NEXT`. */
  PART: 1,
  /** The only or last piece. */
  LAST: 2,
  NEXT: 3,
  ALIVE: 4,
} as const;

/** Bytes in one piece, at most. Pieces go one at a time, so no size of message can overrun the server's buffers. */
const PIECE_BYTES = 1024 * 1024;
/** Beats in a row that the other side may miss. They are counted, so that a stall of our own blames nobody. */
const SILENT_BEATS = 20;
const NO_RESPONDERS = 503;

/** Why the other side was given up. `absent`: nobody heard the first frame, so the call had no effect. */
export type Loss = 'absent' | 'gone' | 'silent';

export interface ExchangeListener {
  /** The other side's whole message. */
  onMessage(message: unknown): void;
  /** The last piece of ours has left. */
  onSent?(): void;
  onLoss(loss: Loss): void;
}

/** One side of one call: it sends a message, receives one, and trades signs of life in between. */
export class Exchange {
  maxSilentBeats = SILENT_BEATS;
  private unsent: Buffer = Buffer.alloc(0);
  private received: Uint8Array[] = [];
  private framesSent = 0;
  private silentBeats = 0;

  constructor(
    private readonly connection: NatsConnection,
    /** Where the other side reaches this exchange. */
    readonly subject: string,
    /** At first a service's address, and then the very instance that answered. */
    private peer: string,
    private readonly listener: ExchangeListener,
  ) {}

  send(message: unknown): void {
    this.unsent = serialize(message);
    this.sendPiece();
  }

  receive({ data, reply, headers }: Msg): void {
    if (headers?.code === NO_RESPONDERS) return this.lose(this.framesSent === 1 ? 'absent' : 'gone');
    this.silentBeats = 0;
    if (reply) this.peer = reply;
    if (data[0] === Frame.NEXT) {
      this.sendPiece();
    } else if (data[0] === Frame.PART) {
      this.received.push(data.subarray(1));
      this.sendFrame(Frame.NEXT);
    } else if (data[0] === Frame.LAST) {
      this.deliver(Buffer.concat([...this.received, data.subarray(1)]));
    }
  }

  beat(): void {
    if (++this.silentBeats > this.maxSilentBeats) this.lose('silent');
    else this.sendFrame(Frame.ALIVE);
  }

  lose(loss: Loss): void {
    this.listener.onLoss(loss);
  }

  private deliver(bytes: Buffer): void {
    this.received = [];
    let message: unknown;
    try {
      message = deserialize(bytes);
    } catch {
      // A piece was dropped on the way, or the sender is no Annal.
      return this.lose('gone');
    }
    this.listener.onMessage(message);
  }

  private sendPiece(): void {
    const size = Math.min(PIECE_BYTES, this.connection.info?.max_payload ?? PIECE_BYTES) - 1;
    const piece = this.unsent.subarray(0, size);
    const isLast = piece.length === this.unsent.length;
    this.unsent = isLast ? Buffer.alloc(0) : this.unsent.subarray(size);
    this.sendFrame(isLast ? Frame.LAST : Frame.PART, piece);
    if (isLast) this.listener.onSent?.();
  }

  private sendFrame(kind: number, body: Uint8Array = Buffer.alloc(0)): void {
    if (this.connection.isClosed()) return;
    this.framesSent++;
    this.connection.publish(this.peer, Buffer.concat([Buffer.of(kind), body]), { reply: this.subject });
  }
}
