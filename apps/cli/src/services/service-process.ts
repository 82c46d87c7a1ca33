import { destination, type Logger, pino, stdTimeFunctions } from 'pino';
import { tuneRuntime } from './runtime-tuning';

/** Milliseconds that a shutdown may take. Leaving sooner loses nothing: the next start reads more of the log. */
const SHUTDOWN_LIMIT_MS = 30_000;

interface Closable {
  close(): Promise<void> | void;
}

/** The life of a process that runs services: it starts its parts in order, and closes them in reverse. */
export class ServiceProcess {
  readonly logger: Logger;
  private readonly parts: Closable[] = [];

  constructor(logLevel: string) {
    const options = { level: logLevel, base: undefined, timestamp: stdTimeFunctions.isoTime };
    const formatters = { level: (level: string) => ({ level }) };
    this.logger = pino({ ...options, formatters }, destination({ fd: process.stderr.fd, sync: true }));
  }

  /** Has a part closed when the process ends, before all that were kept earlier. */
  keep<Part extends Closable>(part: Part): Part {
    this.parts.push(part);
    return part;
  }

  /** Runs `start`, prints the lines that it gives, and exits cleanly at SIGINT or SIGTERM. */
  async run(start: () => Promise<string[]>): Promise<never> {
    tuneRuntime();
    process.on('unhandledRejection', (err) => this.logger.error({ err }, 'a background task failed'));
    // Whoever started us may have stopped reading, which is no reason to stop serving.
    process.stdout.on('error', () => {});
    const stopRequested = new Promise<undefined>((resolve) => {
      for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => resolve(undefined));
    });
    let closedCleanly: boolean;
    try {
      const lines = await Promise.race([start(), stopRequested]);
      if (lines) console.log(lines.join('\n'));
      await stopRequested;
    } finally {
      closedCleanly = await this.closeParts();
    }
    process.exit(closedCleanly ? 0 : 1);
  }

  private async closeParts(): Promise<boolean> {
    setTimeout(() => {
      this.logger.error('the shutdown is taking too long; leaving now');
      process.exit(1);
    }, SHUTDOWN_LIMIT_MS);
    let clean = true;
    for (let part = this.parts.pop(); part; part = this.parts.pop()) {
      try {
        await part.close();
      } catch (err) {
        this.logger.error({ err }, 'a part did not shut down cleanly');
        clean = false;
      }
    }
    return clean;
  }
}
