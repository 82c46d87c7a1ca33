import { setTimeout as pause } from 'node:timers/promises';
import type { Logger } from 'pino';
import { messageOf } from '#errors';
import type { DirectoryLock } from '../directory-lock';
import { PRODUCER_USER } from './producer-account';
import { loadPassword, readSecret, writeSecret } from './secrets';
import { findServerBinary } from './server-binary';
import { SERVER_USER, type TlsFiles, writeServerConfig } from './server-config';
import { type Launch, ServerProcess } from './server-process';

/** Milliseconds before a restart. The wait doubles up to the second figure while the server cannot start. */
const FIRST_RESTART_MS = 25;
const SLOWEST_RESTART_MS = 5_000;

const URL_FILE = 'nats-url';
const LOOPBACK = '127.0.0.1';
const EVERY_INTERFACE = ['0.0.0.0', '::'];

/** Where producers may connect. Port 0 takes a free one. */
export interface ProducerAddress {
  host: string;
  port: number;
  /** With these, every connection must use TLS. */
  tls?: TlsFiles;
}

function urlOf(user: string, password: string, { host, port, tls }: ProducerAddress): string {
  const reachable = EVERY_INTERFACE.includes(host) ? LOOPBACK : host.includes(':') ? `[${host}]` : host;
  return `${tls ? 'tls' : 'nats'}://${user}:${encodeURIComponent(password)}@${reachable}:${port}`;
}

/**
 * A nats-server of our own, by default on loopback, with its store in `log` and its credential in `keys` of a data
 * directory. It ends when this process does, and is started again on the same port if it ends sooner.
 */
export class EmbeddedServer {
  private readonly closing = new AbortController();
  private readonly supervising: Promise<void>;

  private constructor(
    /** Holds the credential. */
    readonly url: string,
    /** The file that holds the producers' URL, with their credential. */
    readonly producerUrlFile: string | undefined,
    private running: ServerProcess,
    launch: Launch,
    logger: Logger,
  ) {
    this.supervising = this.supervise(launch, logger);
  }

  /** Producers can read through JetStream only while a `ReaderGuard` runs. */
  static async start(
    lock: DirectoryLock,
    logger: Logger,
    producers?: ProducerAddress,
  ): Promise<EmbeddedServer> {
    const { directory } = lock;
    const { host = LOOPBACK, tls } = producers ?? {};
    const [binary, password, producerPassword] = await Promise.all([
      findServerBinary(),
      loadPassword(directory, 'nats-password'),
      producers && loadPassword(directory, 'nats-producer-password'),
    ]);
    const configFile = await writeServerConfig(directory, { host, password, producerPassword, tls });
    const launch = {
      binary,
      configFile,
      lockDescriptor: lock.descriptor,
      port: producers?.port || undefined,
    };
    const first = new ServerProcess(launch, logger);
    const address = { host, port: await first.listening, tls };
    const producerUrl = producerPassword && `${urlOf(PRODUCER_USER, producerPassword, address)}\n`;
    const urlFile = producerUrl && (await writeSecret(directory, 'nats-producer-url', producerUrl));
    const url = urlOf(SERVER_USER, password, address);
    await writeSecret(directory, URL_FILE, `${url}\n`);
    return new EmbeddedServer(url, urlFile, first, { ...launch, port: address.port }, logger);
  }

  /** The URL that the server of a data directory had last, if it has ever run. */
  static lastUrlIn(directory: string): Promise<string | undefined> {
    return readSecret(directory, URL_FILE);
  }

  get pid(): number | undefined {
    return this.running.pid;
  }

  async close(): Promise<void> {
    this.closing.abort();
    await this.running.stop();
    await this.supervising;
  }

  private async supervise(launch: Launch, logger: Logger): Promise<void> {
    const { signal } = this.closing;
    for (let waitMs = FIRST_RESTART_MS; ;) {
      await this.running.exited;
      await pause(waitMs, undefined, { signal }).catch(() => {});
      if (signal.aborted) return;
      logger.warn('nats-server has stopped; starting it again');
      try {
        this.running = new ServerProcess(launch, logger);
        await this.running.listening;
        waitMs = FIRST_RESTART_MS;
      } catch (error) {
        if (!signal.aborted) logger.error(messageOf(error));
        waitMs = Math.min(waitMs * 2, SLOWEST_RESTART_MS);
      }
    }
  }
}
