import { setTimeout as pause } from 'node:timers/promises';
import type { Operation, Outcome } from '#bulk';
import { AnnalError, type ErrorDescription, isAnnalError, messageOf } from '#errors';
import { murmur3 } from '#metadata';
import type { Hit, HitPage } from './hit-page';
import { Tally } from './tally';
import { Throttle } from './throttle';

/** Milliseconds before each new try of writes that a full queue turned away: about a minute in all. */
const RETRY_PAUSES_MS = [100, 200, 500, 1000, 2000, 4000, 8000, 15_000, 30_000];

export interface JobOptions {
  operationOf: (hit: Hit) => Operation;
  write: (operations: Operation[]) => Promise<Outcome[]>;
  /** The job ends once this many writes have succeeded. */
  maxDocs: number;
  /** Whether a version conflict is only counted. Otherwise it ends the job, as any other failure does. */
  proceedOnConflict: boolean;
  /** The parts, by id, in which each batch is written side by side. All are of one scan, and so of one moment. */
  slices: number;
  /** Documents a second, or Infinity. */
  rate: number;
}

/** A failed write, or with no `id` a failed read. */
export interface JobFailure {
  index?: string;
  id?: string;
  cause: ErrorDescription;
}

export interface JobResult {
  status: object;
  failures: JobFailure[];
}

/** Turns every hit of a scan into a write. What it has written stays when it fails or is cancelled. */
export class BulkJob {
  private readonly tallies: Tally[];
  private readonly failures: JobFailure[] = [];
  private readonly throttle: Throttle;
  private total?: number;
  private earliestTime?: string;
  private signal?: AbortSignal;

  constructor(private readonly options: JobOptions) {
    this.tallies = Array.from({ length: options.slices }, () => new Tally());
    this.throttle = new Throttle(options.rate);
  }

  /** Throws only if the scan cannot begin. */
  async run(pages: AsyncIterable<HitPage>, signal: AbortSignal): Promise<JobResult> {
    this.signal = signal;
    try {
      for await (const page of pages) {
        this.total ??= Math.min(page.total ?? 0, this.options.maxDocs);
        this.earliestTime ??= page.earliestTime;
        if (!(await this.writePage(page.hits, signal))) break;
      }
    } catch (error) {
      if (!signal.aborted && (this.total === undefined || !isAnnalError(error))) throw error;
      if (!signal.aborted) this.failures.push({ cause: AnnalError.describe(error) });
    }
    return { status: this.status(false), failures: this.failures };
  }

  /** Documents a second, or Infinity. */
  get rate(): number {
    return this.throttle.rate;
  }

  rethrottle(rate: number): void {
    this.throttle.change(rate);
  }

  status(running = true): object {
    const { rate, waitedMs, remainingMs } = this.throttle;
    const { tallies, signal } = this;
    return {
      ...Tally.sum(tallies),
      total: this.total ?? 0,
      earliest_time: this.earliestTime,
      throttled_millis: Math.round(waitedMs),
      requests_per_second: rate === Infinity ? -1 : rate,
      canceled: signal?.aborted ? messageOf(signal.reason) : undefined,
      throttled_until_millis: running && !signal?.aborted ? Math.round(remainingMs) : 0,
      slices: tallies.length > 1 ? tallies.map((tally, slice_id) => ({ slice_id, ...tally })) : undefined,
    };
  }

  /** Says whether the job goes on. */
  private async writePage(hits: Hit[], signal: AbortSignal): Promise<boolean> {
    const allowed = (): number => this.options.maxDocs - Tally.sum(this.tallies).succeeded;
    for (let at = 0; at < hits.length;) {
      const batch = hits.slice(at, at + allowed());
      at += batch.length;
      await this.throttle.admit(batch.length, signal);
      if (signal.aborted) return false;
      await this.writeBatch(batch.map(this.options.operationOf), signal);
      if (this.failures.length > 0 || allowed() === 0) return false;
    }
    return !signal.aborted;
  }

  private async writeBatch(operations: Operation[], signal: AbortSignal): Promise<void> {
    const parts = this.tallies.map((): Operation[] => []);
    for (const operation of operations)
      parts[(murmur3(operation.write.id) >>> 0) % parts.length].push(operation);
    await Promise.all(parts.map((part, slice) => this.writeSlice(part, this.tallies[slice], signal)));
  }

  private async writeSlice(operations: Operation[], tally: Tally, signal: AbortSignal): Promise<void> {
    if (operations.length === 0) return;
    tally.total += operations.length;
    tally.batches++;
    let pending = operations;
    for (let attempt = 0; pending.length > 0; attempt++) {
      if (attempt > 0) {
        tally.retries.bulk++;
        await pause(RETRY_PAUSES_MS[attempt - 1], undefined, { signal });
      }
      const outcomes = await this.options.write(pending);
      const turnedAway: Operation[] = [];
      for (const [at, outcome] of outcomes.entries()) {
        const isFull = outcome.error?.type === 'rejected_execution_exception';
        if (isFull && attempt < RETRY_PAUSES_MS.length) turnedAway.push(pending[at]);
        else this.record(pending[at], outcome, tally);
      }
      pending = turnedAway;
    }
  }

  private record({ target, write }: Operation, outcome: Outcome, tally: Tally): void {
    if (!outcome.error) return tally.count(outcome.written.result);
    const { error: cause, index } = outcome;
    // To a job, a document that was deleted after it matched has changed like any other.
    const isConflict = ['version_conflict_engine_exception', 'document_missing_exception'].includes(
      cause.type,
    );
    if (isConflict) tally.version_conflicts++;
    if (isConflict && this.options.proceedOnConflict) return;
    this.failures.push({ index: index?.name ?? target, id: write.id, cause });
  }
}
