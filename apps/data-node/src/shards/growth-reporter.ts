import { Inject, Injectable, type OnModuleDestroy } from '@nestjs/common';
import type { Logger } from 'pino';
import type { Clock } from '#events';
import { historyPolicyOf, isNearRollover, pendingRolloverOf } from '#lifecycle';
import { indexByUuid, MetadataView } from '#metadata';
import { CLOCK, LOGGER } from '#platform';
import { ReportGrowth, ReportHistoryGrowth } from '#protocol';
import { type Shard, sizeOf } from '#shard';
import { Bus, CONTROLLER } from '#transport';

/** Milliseconds that a write's answer waits for a rollover at most, so that a stalled controller stops no writer. */
const MAX_HOLD_MS = 5000;
/** Milliseconds over which the writes to an index share one report, while none of its shards here is near its limit. */
const REPORT_DELAY_MS = 100;

type Report = typeof ReportGrowth;

/** Tells the controller when an index has grown that lifecycle will roll over, or whose history it will. */
@Injectable()
export class GrowthReporter implements OnModuleDestroy {
  /** By the kind of report and the uuid of the index. */
  private readonly delayed = new Map<string, NodeJS.Timeout>();

  constructor(
    private readonly metadata: MetadataView,
    private readonly bus: Bus,
    @Inject(CLOCK) private readonly clock: Clock,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  /**
   * The write that fills a shard is answered only after the rollover, so its sender's next write goes to the new
   * index however slow the machine is. Never fails, since the write has happened.
   */
  async afterWrite(uuid: string, shard: Shard): Promise<void> {
    const metadata = this.metadata.current;
    const index = indexByUuid(metadata, uuid);
    if (index && historyPolicyOf(index) !== undefined) this.reportSoon(ReportHistoryGrowth, uuid);
    if (!index || !pendingRolloverOf(metadata, index)) return;
    const statistics = shard.statistics();
    const figures = { documents: statistics.documents, bytes: sizeOf(statistics) };
    if (isNearRollover(metadata, index, figures, this.clock.now())) await this.report(ReportGrowth, uuid);
    // With uneven shards, a write to a small one can be what fills the index.
    else if (index.shardCount > 1) this.reportSoon(ReportGrowth, uuid);
  }

  onModuleDestroy(): void {
    for (const timer of this.delayed.values()) clearTimeout(timer);
  }

  private reportSoon(kind: Report, uuid: string): void {
    const key = `${kind.pattern}/${uuid}`;
    if (this.delayed.has(key)) return;
    const send = (): void => {
      this.delayed.delete(key);
      void this.report(kind, uuid);
    };
    this.delayed.set(key, setTimeout(send, REPORT_DELAY_MS));
  }

  /** A controller that was away measures every index when it starts, so a lost report needs no second try. */
  private async report(kind: Report, uuid: string): Promise<void> {
    await this.bus
      .call(CONTROLLER, kind, { uuid }, { timeoutMs: MAX_HOLD_MS })
      .catch((err: unknown) => this.logger.debug({ err }, 'could not report the growth of an index'));
  }
}
