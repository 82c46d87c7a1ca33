import { setTimeout as pause } from 'node:timers/promises';
import type { Logger } from 'pino';
import { messageOf } from '#errors';
import type { DirectoryLock } from '../directory-lock';
import { findServerBinary } from './server-binary';
import { loadPassword, SERVER_HOST, SERVER_USER, writeServerConfig } from './server-config';
import { type Launch, ServerProcess } from './server-process';

/** Milliseconds before a restart. The wait doubles up to the second figure while the server cannot start. */
const FIRST_RESTART_MS = 25;
const SLOWEST_RESTART_MS = 5_000;

/**
 * A nats-server of our own on loopback, with its store in `log` and its credential in `keys` of a data
 * directory. It ends when this process does, and is started again on the same port if it ends sooner.
 */
export class EmbeddedServer {
  private readonly closing = new AbortController();
  private readonly supervising: Promise<void>;

  private constructor(
    /** Holds the credential. */
    readonly url: string,
    private running: ServerProcess,
    launch: Launch,
    logger: Logger,
  ) {
    this.supervising = this.supervise(launch, logger);
  }

  static async start(lock: DirectoryLock, logger: Logger): Promise<EmbeddedServer> {
    const [binary, password] = await Promise.all([findServerBinary(), loadPassword(lock.directory)]);
    const configFile = await writeServerConfig(lock.directory, password);
    const launch = { binary, configFile, lockDescriptor: lock.descriptor };
    const first = new ServerProcess(launch, logger);
    const port = await first.listening;
    const url = `nats://${SERVER_USER}:${encodeURIComponent(password)}@${SERVER_HOST}:${port}`;
    return new EmbeddedServer(url, first, { ...launch, port }, logger);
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
