import { Inject, Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import type { Logger } from 'pino';
import { distinctUntilChanged, EMPTY, map, type Subscription, switchMap, timer } from 'rxjs';
import { type Clock, millisOf } from '#events';
import { agendaOf, type Appointment, type ClusterMetadata, MetadataView } from '#metadata';
import { CLOCK, LOGGER } from '#platform';
import { Leadership } from '../leadership/leadership';
import { PolicyRuns } from './policy-runs';
import { RetentionRuns } from './retention-runs';

/** Milliseconds between looks at the clock, which unlike one long timer follow it when it is set. A cron has seconds. */
const TICK_MS = 500;
const ACTOR = 'slm';

/** Keeps the appointments of `_slm`. Which of them have been kept is in the log alone. */
@Injectable()
export class SnapshotScheduler implements OnApplicationBootstrap, OnModuleDestroy {
  /** The policies whose appointment is being kept. Undefined stands for retention. */
  private readonly busy = new Set<string | undefined>();
  private following?: Subscription;

  constructor(
    private readonly view: MetadataView,
    private readonly leadership: Leadership,
    private readonly policies: PolicyRuns,
    private readonly retention: RetentionRuns,
    @Inject(CLOCK) private readonly clock: Clock,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  onApplicationBootstrap(): void {
    const ticks = this.view.changes.pipe(
      distinctUntilChanged(haveOneAgenda),
      map(agendaOf),
      switchMap((agenda) => (agenda.length > 0 ? timer(0, TICK_MS).pipe(map(() => agenda)) : EMPTY)),
    );
    this.following = this.leadership.whileLeading(ticks).subscribe((agenda) => {
      const now = millisOf(this.clock.now());
      for (const appointment of agenda) {
        if (appointment.due <= now && !this.busy.has(appointment.policy)) void this.keep(appointment);
      }
    });
  }

  onModuleDestroy(): void {
    this.following?.unsubscribe();
  }

  /** The identity is the same for any controller that keeps this appointment, so the log takes only one run. */
  private async keep({ policy, due }: Appointment): Promise<void> {
    const origin = { id: `${ACTOR}/${policy ?? '_retention'}/${due}`, actor: ACTOR };
    this.busy.add(policy);
    try {
      if (policy === undefined) await this.retention.run(origin);
      else await this.policies.start({ id: policy, scheduled: true }, origin);
    } catch (err) {
      this.logger.warn({ err, policy }, policy ? 'a scheduled snapshot could not start' : 'retention failed');
    } finally {
      this.busy.delete(policy);
    }
  }
}

function haveOneAgenda(a: ClusterMetadata, b: ClusterMetadata): boolean {
  const sources = ['snapshotPolicies', 'snapshotLifecycle', 'snapshots', 'settings'] as const;
  return sources.every((source) => a[source] === b[source]);
}
