import { setTimeout as pause } from 'node:timers/promises';
import type { ConnectionOptions } from 'node:tls';
import {
  connect,
  credsAuthenticator,
  ErrorCode,
  Events,
  type JetStreamManager,
  type NatsConnection,
} from 'nats';
import type { Logger } from 'pino';
import { AnnalError, messageOf } from '#errors';
import { parseNatsUrl } from '#notation';

/** Milliseconds between attempts to connect: short, as the embedded server is back within a fraction of a second. */
const RECONNECT_WAIT_MS = 100;
/** Milliseconds for which a first connection is tried, since services and their server often start together. */
const FIRST_CONNECTION_MS = 5_000;
/** Milliseconds between pings, and how many may go unanswered before the link is given up and made again. */
const PING_INTERVAL_MS = 1_000;
const SINGLE_SERVER_PINGS = 10;
/** With other servers to turn to, a client leaves a silent one before the cluster can have replaced its leaders. */
const CLUSTER_PINGS = 2;
/** Milliseconds that one server has to greet a client, when there are others to try. */
const CLUSTER_GREETING_MS = 1_500;
/** Milliseconds to wait for one JetStream answer: far longer than a synced write of the largest message takes. */
const ANSWER_TIMEOUT_MS = 5_000;
/** The same in a cluster, which drops requests while it changes leaders. Every request is safe to repeat. */
const CLUSTER_ANSWER_TIMEOUT_MS = 2_000;
/** Copies of each stream on a NATS cluster: the fewest that survive the loss of a server. */
const CLUSTER_REPLICAS = 3;

/** The connection broke while an answer was due, so the request may or may not have had its effect. */
export class LinkLost extends Error {
  constructor() {
    super('the connection to NATS is down');
  }
}

/** What a URL cannot say of a connection. */
export interface NatsSecurity {
  /** As Node's `tls.connect` takes them. With any, a server that offers no TLS is refused. */
  tls?: Pick<ConnectionOptions, 'ca' | 'cert' | 'key' | 'rejectUnauthorized'>;
  /** The contents of a `.creds` file: a user's JWT and seed. */
  creds?: Uint8Array;
}

function adviceOn(cause: string, usesTls: boolean): string {
  if (/authoriz/i.test(cause)) return '; check the password or token in the URL, or --nats-creds';
  if (/certificate/i.test(cause))
    return '; if a private authority signed its certificate, give that as --nats-ca';
  // In TLS 1.3 a server turns a client's certificate down after the handshake, which the NATS client does not notice.
  if (usesTls && cause === ErrorCode.Timeout) return '; if it wants a client certificate, check --nats-cert';
  return '';
}

async function connectPatiently(
  urls: string,
  name: string,
  { tls, creds }: NatsSecurity,
): Promise<NatsConnection> {
  const options = {
    ...parseNatsUrl(urls),
    ...(tls && { tls: tls as object }),
    ...(creds && { authenticator: credsAuthenticator(creds) }),
  };
  const hasChoice = options.servers.length > 1;
  const deadline = performance.now() + FIRST_CONNECTION_MS;
  for (;;) {
    try {
      return await connect({
        ...options,
        name,
        timeout: hasChoice ? CLUSTER_GREETING_MS : FIRST_CONNECTION_MS,
        maxReconnectAttempts: -1,
        reconnectTimeWait: RECONNECT_WAIT_MS,
        pingInterval: PING_INTERVAL_MS,
        maxPingOut: hasChoice ? CLUSTER_PINGS : SINGLE_SERVER_PINGS,
        ignoreAuthErrorAbort: true,
        noAsyncTraces: true,
      });
    } catch (error) {
      const cause = messageOf(error);
      if (/authoriz|certificate/i.test(cause) || performance.now() > deadline) {
        const reason = `cannot connect to NATS at ${options.servers.join(', ')}: ${cause}${adviceOn(cause, 'tls' in options)}`;
        throw new AnnalError('log_unavailable_exception', reason);
      }
      await pause(RECONNECT_WAIT_MS);
    }
  }
}

/** A connection to NATS that reconnects for ever, and knows whether it is up. */
export class NatsLink {
  private up = true;
  private readonly lossListeners = new Set<() => void>();

  private constructor(
    readonly connection: NatsConnection,
    readonly manager: JetStreamManager,
    /** How many servers keep each stream. */
    readonly replicas: number,
  ) {}

  /** `name` is what the server's monitoring calls the connection. Fails with `log_unavailable_exception`. */
  static async open(
    urls: string,
    name: string,
    logger: Logger,
    security: NatsSecurity = {},
  ): Promise<NatsLink> {
    const connection = await connectPatiently(urls, name, security);
    const isCluster = connection.info?.cluster !== undefined;
    const timeout = isCluster ? CLUSTER_ANSWER_TIMEOUT_MS : ANSWER_TIMEOUT_MS;
    const manager = await connection.jetstreamManager({ checkAPI: false, timeout });
    const link = new NatsLink(connection, manager, isCluster ? CLUSTER_REPLICAS : 1);
    void link.watchStatus(logger.child({ connection: name }));
    return link;
  }

  get isUp(): boolean {
    return this.up;
  }

  get isClosed(): boolean {
    return this.connection.isClosed();
  }

  /** Calls `listener` each time that the connection breaks, until the returned function is called. */
  onLoss(listener: () => void): () => void {
    this.lossListeners.add(listener);
    return () => this.lossListeners.delete(listener);
  }

  /** Makes a request, but fails with `LinkLost` as soon as it is plain that no answer will come. */
  ask<T>(request: () => Promise<T>): Promise<T> {
    if (!this.up) return Promise.reject(new LinkLost());
    return new Promise((resolve, reject) => {
      const answer = request();
      const stopListening = this.onLoss(() => reject(new LinkLost()));
      answer.then(resolve, reject).finally(stopListening);
    });
  }

  async close(): Promise<void> {
    this.markDown();
    await this.connection.close();
  }

  private markDown(): void {
    this.up = false;
    for (const listener of this.lossListeners) listener();
  }

  private async watchStatus(logger: Logger): Promise<void> {
    for await (const { type, data } of this.connection.status()) {
      if (type === Events.Disconnect && this.up) {
        this.markDown();
        logger.warn({ server: data }, 'lost the connection to NATS; reconnecting');
      } else if (type === Events.Reconnect) {
        this.up = true;
        logger.info({ server: data }, 'reconnected to NATS');
      } else if (type === Events.Error) {
        logger.warn({ error: data }, 'NATS reported an error');
      }
    }
  }
}
