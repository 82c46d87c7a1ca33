import { setTimeout as pause } from 'node:timers/promises';
import { Inject, Injectable, type OnModuleDestroy } from '@nestjs/common';
import type { Logger } from 'pino';
import { exhaustMap, interval } from 'rxjs';
import { AnnalError, type ErrorDescription, isAnnalError } from '#errors';
import { LOGGER } from '#platform';
import type { RestRequest } from '../../http';
import type { Task } from '../../tasks/task';
import { TaskRegistry } from '../../tasks/task-registry';
import type { SearchOutcome } from '../rounds/search-outcome';
import { SearchRunner } from '../rounds/search-runner';
import type { SearchPlan } from '../search-plan';
import { renderSearch } from '../search-response';
import { type Lease, Leases } from './leases';

/** Milliseconds between a running search's reports. Each also tells it whether it has been deleted or has expired. */
const REPORT_INTERVAL_MS = 500;
/** Milliseconds without a report after which its gateway counts as gone. */
const SILENCE_LIMIT_MS = 6 * REPORT_INTERVAL_MS;
/** Milliseconds between looks at the store while a client waits. */
const POLL_INTERVAL_MS = 100;
/** Async searches that one gateway runs at a time. No client waits for them, so nothing else pushes back. */
const MAX_RUNNING = 100;

export interface AsyncSearch {
  plan: SearchPlan;
  /** Epoch milliseconds, as are the next two. */
  startedAt: number;
  reportedAt: number;
  endedAt?: number;
  /** Until it has ended, the totals and aggregations of the shards that have answered. */
  outcome?: SearchOutcome;
  error?: ErrorDescription;
}

type Caller = Pick<RestRequest, 'headers'>;
type Stored = Lease<AsyncSearch>;

/**
 * Runs searches that no client waits for. Their progress and results are stored, so any gateway can answer for one.
 * A search whose gateway has gone is run again by the next that is asked about it.
 */
@Injectable()
export class AsyncSearches implements OnModuleDestroy {
  private readonly running = new Map<string, { task: Task; ended: Promise<void> }>();
  /** Those that have been let in, and whose leases are not yet stored. */
  private starting = 0;
  private isClosing = false;

  constructor(
    private readonly leases: Leases,
    private readonly runner: SearchRunner,
    private readonly tasks: TaskRegistry,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  onModuleDestroy(): void {
    this.isClosing = true;
  }

  /** Gives the id. `keepAlive` is in milliseconds. */
  async submit(plan: SearchPlan, keepAlive: number, caller: Caller): Promise<string> {
    if (this.isFull) {
      throw new AnnalError(
        'rejected_execution_exception',
        `the limit of ${MAX_RUNNING} running async searches is reached; wait for one, or delete one`,
      );
    }
    const { now } = this.leases;
    const search = { plan, startedAt: now, reportedAt: now };
    this.starting++;
    try {
      const lease = await this.leases.create<AsyncSearch>('async', search, keepAlive);
      this.start(lease, caller);
      return lease.id;
    } finally {
      this.starting--;
    }
  }

  /** The search once it has ended, or as it stands after `wait` milliseconds. */
  async find(id: string, wait: number, caller: Caller & Pick<RestRequest, 'signal'>): Promise<Stored> {
    const deadline = performance.now() + wait;
    for (;;) {
      const lease = (await this.leases.read<AsyncSearch>('async', id)) ?? missing(id);
      if (lease.value.endedAt !== undefined) return lease;
      await this.resumeIfOrphaned(lease, caller);
      const remaining = deadline - performance.now();
      if (remaining <= 0 || caller.signal.aborted) return lease;
      const poll = pause(Math.min(remaining, POLL_INTERVAL_MS));
      await Promise.race([poll, this.running.get(id)?.ended ?? poll]);
    }
  }

  async extend(id: string, keepAlive: number): Promise<void> {
    await this.leases.update('async', id, (lease) => ({ ...lease, expiresAt: this.leases.now + keepAlive }));
  }

  /** Cancels the search if it is running, and drops its result. */
  async delete(id: string): Promise<void> {
    if (!(await this.leases.remove('async', id))) missing(id);
    this.running.get(id)?.task.cancel('the async search was deleted');
  }

  private get isFull(): boolean {
    return this.running.size + this.starting >= MAX_RUNNING;
  }

  private async resumeIfOrphaned(lease: Stored, caller: Caller): Promise<void> {
    const { now } = this.leases;
    if (this.running.has(lease.id) || now - lease.value.reportedAt < SILENCE_LIMIT_MS || this.isFull) return;
    const claimed = await this.leases.save('async', { ...lease, value: { ...lease.value, reportedAt: now } });
    if (claimed && !this.running.has(lease.id)) this.start(claimed, caller);
  }

  private start({ id, value: { plan } }: Stored, caller: Caller): void {
    const options = {
      action: 'indices:data/read/search',
      cancellable: true,
      describe: () => `async_search[${id}]`,
    };
    void this.tasks.run(options, caller, (task) => {
      const ended = this.carryOut(id, plan, task)
        .catch((err: unknown) => this.logger.error({ err }, 'cannot store the end of an async search'))
        .finally(() => this.running.delete(id));
      this.running.set(id, { task, ended });
      return ended;
    });
  }

  private async carryOut(id: string, plan: SearchPlan, task: Task): Promise<void> {
    let soFar: (() => SearchOutcome) | undefined;
    const report = async (): Promise<void> => {
      try {
        if (!(await this.note(id, { outcome: soFar?.() })))
          task.cancel('the async search was deleted, or has expired');
      } catch (err) {
        this.logger.warn({ err }, 'cannot store the progress of an async search');
      }
    };
    const reporting = interval(REPORT_INTERVAL_MS).pipe(exhaustMap(report)).subscribe();
    try {
      const outcome = await this.runner.run(plan, {
        signal: task.signal,
        onProgress: (latest) => (soFar = latest),
      });
      // Reducing the aggregations may yet fail, and the status must say so.
      renderSearch(outcome, {}, 0);
      await this.note(id, { outcome, endedAt: this.leases.now });
    } catch (error) {
      if (!isAnnalError(error)) this.logger.error({ err: error }, 'an async search failed unexpectedly');
      if (!this.isClosing)
        await this.note(id, {
          outcome: undefined,
          error: AnnalError.describe(error),
          endedAt: this.leases.now,
        });
    } finally {
      reporting.unsubscribe();
    }
  }

  /** Says whether the search is still wanted. The first end that is noted stands. */
  private async note(id: string, change: Partial<AsyncSearch>): Promise<boolean> {
    const lease = await this.leases.update<AsyncSearch>('async', id, (current) => {
      if (current.value.endedAt !== undefined) return current;
      return { ...current, value: { ...current.value, ...change, reportedAt: this.leases.now } };
    });
    return lease !== undefined;
  }
}

function missing(id: string): never {
  throw new AnnalError(
    'resource_not_found_exception',
    `the async search [${id}] does not exist, has expired or has been deleted`,
  );
}
