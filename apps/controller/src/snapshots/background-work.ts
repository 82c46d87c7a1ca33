import { setMaxListeners } from 'node:events';
import { setTimeout as pause } from 'node:timers/promises';
import { Inject, Injectable, type OnModuleDestroy } from '@nestjs/common';
import type { Logger } from 'pino';
import { messageOf } from '#errors';
import type { Command, Origin } from '#metadata';
import { LOGGER } from '#platform';
import { MetadataWriter } from '../commands/metadata-writer';

const RETRY_MS = 1000;

/** Work on repositories that outlasts its request. What a shutdown cuts short, the next controller finds in the log. */
@Injectable()
export class BackgroundWork implements OnModuleDestroy {
  private readonly closing = new AbortController();
  readonly signal = this.closing.signal;

  constructor(
    private readonly writer: MetadataWriter,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {
    setMaxListeners(0, this.signal);
  }

  onModuleDestroy(): void {
    this.closing.abort();
  }

  /** Records how some work ended, however long the log is away. After a shutdown has begun it records nothing. */
  async conclude(command: Command, origin?: Origin): Promise<void> {
    while (!this.signal.aborted) {
      try {
        return void (await this.writer.write(command, origin));
      } catch (error) {
        this.warn(`cannot record [${command.type}] yet`, error);
        await pause(RETRY_MS, undefined, { signal: this.signal }).catch(() => {});
      }
    }
  }

  warn(problem: string, error: unknown): void {
    if (!this.signal.aborted) this.logger.warn({ err: error }, `${problem}: ${messageOf(error)}`);
  }
}
