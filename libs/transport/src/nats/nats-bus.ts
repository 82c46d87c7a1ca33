import { AnnalError } from '#errors';
import { Bus, type BusHandler, type CallOptions, type Endpoint } from '../bus';
import { cancelled, lostTouch, notConnected } from '../call-errors';
import { watchCallLimits } from '../call-limits';
import { callSubject, cancelSubject, type ReplyEnvelope, type RequestEnvelope } from './envelopes';
import { ServedAddress } from './served-address';
import { type BusLink, Switchboard } from './switchboard';

/** Milliseconds between signs of life. A dead process is noticed at the next one, and a paused one after twenty. */
const DEFAULT_BEAT_MS = 500;

/** Calls between processes over core NATS, in V8's serialisation. It lasts as long as its link. */
export class NatsBus extends Bus {
  private readonly switchboard: Switchboard;

  constructor(
    private readonly link: BusLink,
    private readonly beatMs = DEFAULT_BEAT_MS,
  ) {
    super();
    this.switchboard = new Switchboard(link, beatMs);
  }

  async call<Request, Response>(
    address: string,
    { pattern }: Endpoint<Request, Response>,
    request: Request,
    options: CallOptions = {},
  ): Promise<Response> {
    if (options.signal?.aborted) throw cancelled(pattern);
    if (!this.link.isUp) throw notConnected(address);
    const reply = await this.converse(address, { pattern, request }, options);
    if ('error' in reply) throw AnnalError.from(reply.error);
    return reply.response as Response;
  }

  async serve(address: string, handler: BusHandler): Promise<() => Promise<void>> {
    const served = new ServedAddress(this.link, this.switchboard, address, handler);
    await this.link.connection.flush();
    return () => served.stop();
  }

  private converse(address: string, envelope: RequestEnvelope, options: CallOptions): Promise<ReplyEnvelope> {
    return new Promise((resolve, reject) => {
      const finish = (): void => {
        stopWatching();
        this.switchboard.close(exchange);
      };
      const giveUp = (error: unknown): void => {
        finish();
        if (this.link.isUp) this.link.connection.publish(cancelSubject(address), exchange.subject);
        reject(error);
      };
      const stopWatching = watchCallLimits(address, envelope.pattern, options, giveUp);
      const exchange = this.switchboard.open(callSubject(address), {
        onMessage: (reply) => {
          finish();
          resolve(reply as ReplyEnvelope);
        },
        onLoss: (loss) =>
          giveUp(loss === 'absent' ? notConnected(address) : lostTouch(address, envelope.pattern)),
      });
      if (options.silenceMs !== undefined)
        exchange.maxSilentBeats = Math.ceil(options.silenceMs / this.beatMs);
      try {
        exchange.send(envelope);
      } catch (error) {
        giveUp(error);
      }
    });
  }
}
