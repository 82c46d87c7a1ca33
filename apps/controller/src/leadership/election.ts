import { Inject, Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import type { Logger } from 'pino';
import { exhaustMap, interval, type Subscription } from 'rxjs';
import { messageOf } from '#errors';
import { EventLog, type Lease, LEASE_MS } from '#events';
import { MetadataView } from '#metadata';
import { LOGGER } from '#platform';
import { Bus } from '#transport';
import { MetadataWriter } from '../commands/metadata-writer';
import { Leadership } from './leadership';

/** Milliseconds between claims, so that several can be late before the lease runs out. */
const CLAIM_INTERVAL_MS = 500;

/** Competes for the controllers' lease. The winner records itself in the metadata, which is how callers find it. */
@Injectable()
export class Election implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly lease: Lease;
  private claims?: Subscription;
  private lastClaim?: Promise<void>;

  constructor(
    private readonly log: EventLog,
    private readonly bus: Bus,
    private readonly view: MetadataView,
    private readonly writer: MetadataWriter,
    private readonly leadership: Leadership,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {
    this.lease = log.lease('controller', bus.name);
  }

  async onApplicationBootstrap(): Promise<void> {
    if (this.log.exclusive) return;
    const claim = (): Promise<void> =>
      (this.lastClaim = this.claim().catch((error: unknown) =>
        this.logger.warn(`cannot claim the controllers' lease: ${messageOf(error)}`),
      ));
    await claim();
    this.claims = interval(CLAIM_INTERVAL_MS).pipe(exhaustMap(claim)).subscribe();
  }

  async onModuleDestroy(): Promise<void> {
    if (!this.claims) return;
    this.claims.unsubscribe();
    await this.lastClaim;
    this.leadership.leadFor(0);
    // If this fails, the lease runs out by itself.
    await this.lease.release().catch(() => {});
  }

  private async claim(): Promise<void> {
    const expiresAt = performance.now() + LEASE_MS;
    // After a pause, the answer may be about a lease that has long since run out.
    if (!(await this.lease.claim()) || performance.now() > expiresAt) return this.leadership.leadFor(0);
    const controller = this.bus.name;
    if (this.view.current.controller !== controller) {
      await this.writer.write({ type: 'elect_controller', controller });
      this.logger.info({ controller }, 'this controller leads');
    }
    this.leadership.leadFor(expiresAt - performance.now());
  }
}
