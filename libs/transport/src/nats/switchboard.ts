import { createInbox, type NatsConnection } from 'nats';
import { Exchange, type ExchangeListener } from './exchange';

/** A connection that reconnects by itself and tells when it is down. */
export interface BusLink {
  readonly connection: NatsConnection;
  readonly isUp: boolean;
  onLoss(listener: () => void): () => void;
}

/** The open exchanges of a process, all behind one subscription. */
export class Switchboard {
  private readonly inbox = createInbox();
  private readonly exchanges = new Map<string, Exchange>();
  private readonly heartbeat: NodeJS.Timeout;
  private opened = 0;

  constructor(
    private readonly link: BusLink,
    beatMs: number,
  ) {
    link.connection.subscribe(`${this.inbox}.*`, {
      callback: (error, message) => {
        if (!error) this.exchanges.get(message.subject)?.receive(message);
      },
    });
    // NATS drops what is published while a connection is down, so no open exchange can be trusted to finish.
    link.onLoss(() => this.exchanges.forEach((exchange) => exchange.lose('gone')));
    this.heartbeat = setInterval(() => this.exchanges.forEach((exchange) => exchange.beat()), beatMs).unref();
    void link.connection.closed().then(() => clearInterval(this.heartbeat));
  }

  open(peer: string, listener: ExchangeListener): Exchange {
    const exchange = new Exchange(this.link.connection, `${this.inbox}.${++this.opened}`, peer, listener);
    this.exchanges.set(exchange.subject, exchange);
    return exchange;
  }

  close(exchange: Exchange): void {
    this.exchanges.delete(exchange.subject);
  }
}
