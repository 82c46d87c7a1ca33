import { Inject, Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import type { Logger } from 'pino';
import { auditTime, exhaustMap, filter, interval, merge, type Subscription } from 'rxjs';
import type { Clock } from '#events';
import { assignShards, MetadataView } from '#metadata';
import { CLOCK, LOGGER } from '#platform';
import { MetadataWriter } from '../commands/metadata-writer';
import { Leadership } from '../leadership/leadership';

/** Milliseconds for which changes are gathered, so that a burst of them is looked at once. */
const GATHER_MS = 10;
/** Milliseconds between looks while time alone can change the outcome, or after a failure. */
const RECHECK_MS = 1000;

/** Runs allocation after each change of the metadata. */
@Injectable()
export class Allocator implements OnModuleInit, OnModuleDestroy {
  private running?: Subscription;
  private hasFailed = false;

  constructor(
    private readonly view: MetadataView,
    private readonly writer: MetadataWriter,
    private readonly leadership: Leadership,
    @Inject(CLOCK) private readonly clock: Clock,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  onModuleInit(): void {
    const rechecks = interval(RECHECK_MS).pipe(
      filter(() => this.hasFailed || this.view.current.departures.size > 0),
    );
    const occasions = merge(this.view.changes.pipe(auditTime(GATHER_MS)), rechecks);
    this.running = this.leadership
      .whileLeading(occasions.pipe(exhaustMap(() => this.allocate())))
      .subscribe();
  }

  onModuleDestroy(): void {
    this.running?.unsubscribe();
  }

  private async allocate(): Promise<void> {
    try {
      while (this.leadership.isLeading && assignShards(this.view.current, {}, { now: this.clock.now() })) {
        await this.writer.write({ type: 'assign_shards' });
      }
      this.hasFailed = false;
    } catch (err) {
      this.hasFailed = true;
      this.logger.warn({ err }, 'could not allocate shards');
    }
  }
}
