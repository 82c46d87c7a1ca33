import { setMaxListeners } from 'node:events';
import { setTimeout as pause } from 'node:timers/promises';
import { Inject, Injectable, type OnModuleDestroy } from '@nestjs/common';
import type { Logger } from 'pino';
import { defer, retry, Subscription } from 'rxjs';
import { messageOf } from '#errors';
import { type ClusterMetadata, type Command, MetadataView, type Origin } from '#metadata';
import { LOGGER } from '#platform';
import { MetadataWriter } from '../commands/metadata-writer';
import { Leadership } from '../leadership/leadership';

const RETRY_MS = 1000;

/** Work on repositories that outlasts its request. What a shutdown cuts short, the next controller finds in the log. */
@Injectable()
export class BackgroundWork implements OnModuleDestroy {
  private readonly closing = new AbortController();
  private readonly subscriptions = new Subscription();
  readonly signal = this.closing.signal;

  constructor(
    private readonly writer: MetadataWriter,
    private readonly view: MetadataView,
    private readonly leadership: Leadership,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {
    setMaxListeners(0, this.signal);
  }

  onModuleDestroy(): void {
    this.closing.abort();
    this.subscriptions.unsubscribe();
  }

  /** Calls `resume` each time that this controller starts to lead, for what the one before left undone. */
  onTakeover(resume: (metadata: ClusterMetadata) => void): void {
    const metadata = defer(() => this.view.fresh()).pipe(retry({ delay: RETRY_MS }));
    this.subscriptions.add(this.leadership.whileLeading(metadata).subscribe(resume));
  }

  /** Calls `notice` with the metadata and each change of it, while this controller leads. */
  watch(notice: (metadata: ClusterMetadata) => void): void {
    this.subscriptions.add(this.leadership.whileLeading(this.view.changes).subscribe(notice));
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
