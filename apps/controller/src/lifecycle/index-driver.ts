import type { Logger } from 'pino';
import { type Deferred, deferred } from '#actors';
import type { Clock, Micros } from '#events';
import { decideStep, isWait, observeStep, pendingRolloverOf, type ShardWork, type Wait } from '#lifecycle';
import {
  type ClusterMetadata,
  dataStreamOf,
  type Decision,
  indexByUuid,
  type IndexMetadata,
  type MetadataView,
} from '#metadata';
import type { MetadataWriter } from '../commands/metadata-writer';
import { newOrigin } from './origin';

/** Milliseconds before a failed step is tried again: soon for a passing fault, then easy on a lasting one. */
const FIRST_RETRY_MS = 1000;
const LONGEST_RETRY_MS = 60_000;
/** Timers do not follow a clock that is set or a machine that sleeps, so a long one is checked against the clock. */
const LONGEST_SLEEP_MS = 60_000;

export interface DriverPorts {
  view: MetadataView;
  writer: MetadataWriter;
  shards: ShardWork;
  clock: Clock;
  logger: Logger;
}

/** Takes one index through its steps, one at a time, and sleeps when it has to wait. */
export class IndexDriver {
  private isRunning = false;
  private isStopped = false;
  /** Whether something has happened since the current step looked. */
  private isWanted = false;
  private timer?: NodeJS.Timeout;
  private failures = 0;
  /** What the last step depended on, if it asked the shards. Other changes are not worth asking them again. */
  private inputs?: unknown[];
  /** For the reports of growth that wait for a measurement which begins after them. */
  private growth?: Deferred<void>;

  constructor(
    private readonly uuid: string,
    private readonly ports: DriverPorts,
  ) {}

  notice(metadata: ClusterMetadata, index: IndexMetadata): void {
    const { inputs } = this;
    if (!inputs || inputsOf(metadata, index).some((input, at) => input !== inputs[at])) this.wake();
  }

  async grew(): Promise<void> {
    if (!this.awaitsRollover()) return;
    const { promise } = (this.growth ??= deferred());
    this.wake();
    await promise;
  }

  stop(): void {
    this.isStopped = true;
    clearTimeout(this.timer);
    this.growth?.resolve();
  }

  private wake(): void {
    this.isWanted = true;
    if (this.isRunning) return;
    this.isRunning = true;
    // Not at once: this may be called while the view is taking in an event.
    queueMicrotask(() => void this.run());
  }

  private async run(): Promise<void> {
    while (this.isWanted && !this.isStopped) {
      this.isWanted = false;
      clearTimeout(this.timer);
      const until = await this.advance().catch((err: unknown) => {
        if (!this.isStopped)
          this.ports.logger.warn({ err, uuid: this.uuid }, 'could not take a lifecycle step');
        return this.nextRetry();
      });
      if (until !== undefined) this.sleepUntil(until);
    }
    this.isRunning = false;
  }

  /** Takes steps until one has to wait, and gives the time at which to look again. */
  private async advance(): Promise<Micros | undefined> {
    const reported = this.growth;
    this.growth = undefined;
    try {
      while (!this.isStopped) {
        const wait = await this.step();
        if (!this.awaitsRollover()) for (const growth of [reported, this.growth]) growth?.resolve();
        if (!wait) continue;
        if (this.index()?.lifecycle?.failure) return this.nextRetry();
        this.failures = 0;
        return wait.until;
      }
      return undefined;
    } finally {
      reported?.resolve();
    }
  }

  /** Gives undefined if it may be possible to go on. */
  private async step(): Promise<Wait | undefined> {
    const { view, writer, shards } = this.ports;
    const metadata = view.current;
    const index = indexByUuid(metadata, this.uuid);
    if (!index) return { message: 'the index is gone' };
    const origin = newOrigin();
    const { id } = origin;
    this.inputs = inputsOf(metadata, index);
    const finding = await observeStep(metadata, index, { id, now: this.now() }, shards);
    if (!finding) this.inputs = undefined;

    // Most looks end in a wait, and need no turn among the commands.
    const foreseen = decideStep(view.current, this.uuid, finding, { id, now: this.now() });
    if (isWait(foreseen)) return foreseen;
    if (this.isStopped) return undefined;
    const lifecycleStep: Decision = (latest, context) => {
      const result = decideStep(latest, this.uuid, finding, context);
      return isWait(result) ? undefined : result;
    };
    await writer.write(lifecycleStep, origin);
    return undefined;
  }

  /** As for any command, time never stands behind the log's, whatever this clock says. */
  private now(): Micros {
    return Math.max(this.ports.clock.now(), this.ports.view.current.time + 1);
  }

  private sleepUntil(until: Micros): void {
    if (this.isStopped) return;
    const delayMs = Math.min(Math.ceil((until - this.now()) / 1000), LONGEST_SLEEP_MS);
    this.timer = setTimeout(
      () => (this.now() < until ? this.sleepUntil(until) : this.wake()),
      Math.max(0, delayMs),
    );
  }

  private nextRetry(): Micros {
    return this.now() + Math.min(FIRST_RETRY_MS * 2 ** this.failures++, LONGEST_RETRY_MS) * 1000;
  }

  private index(): IndexMetadata | undefined {
    return indexByUuid(this.ports.view.current, this.uuid);
  }

  private awaitsRollover(): boolean {
    const index = this.index();
    return index !== undefined && pendingRolloverOf(this.ports.view.current, index) !== undefined;
  }
}

function inputsOf(metadata: ClusterMetadata, index: IndexMetadata): unknown[] {
  const { lifecyclePolicies, lifecycleStopped, settings, nodes } = metadata;
  return [index, dataStreamOf(metadata, index), lifecyclePolicies, lifecycleStopped, settings, nodes];
}
