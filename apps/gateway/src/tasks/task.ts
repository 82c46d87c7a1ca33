import { type Deferred, deferred } from '#actors';
import { AnnalError, type ErrorDescription } from '#errors';
import { currentOwner } from '../access/caller';

export interface TaskOptions {
  /** OpenSearch's name for the kind of work, such as `indices:data/read/search`. */
  action: string;
  /** It is only made when someone looks at the task. */
  describe?: () => string;
  /** Whether the work stops on the task's `signal`. Default: false. */
  cancellable?: boolean;
  /** How far the work has come. */
  status?: () => object;
  /** Changes the pace of the work, where it has one. */
  rethrottle?: (rate: number) => void;
}

/** A task as users see it. */
export interface TaskInfo {
  node: string;
  id: number;
  type: 'transport';
  action: string;
  status?: object;
  description?: string;
  start_time_in_millis: number;
  running_time_in_nanos: number;
  cancellable: boolean;
  cancelled: boolean;
  headers: Record<string, string>;
}

/** The answer to `GET /_tasks/{id}`. */
export interface TaskReport {
  completed: boolean;
  task: TaskInfo;
  response?: unknown;
  error?: ErrorDescription;
}

export type TaskOutcome = Pick<TaskReport, 'response' | 'error'>;

/** A piece of work that is under way on this gateway. */
export class Task {
  readonly owner = currentOwner();
  private readonly startedAt = Date.now();
  private readonly timerAtStart = performance.now();
  private readonly cancellation = new AbortController();
  private ending?: Deferred<TaskReport>;

  constructor(
    readonly node: string,
    readonly number: number,
    readonly options: TaskOptions,
    private readonly opaqueId?: string,
  ) {}

  get id(): string {
    return `${this.node}:${this.number}`;
  }

  /** Aborts with a `task_cancelled_exception`. */
  get signal(): AbortSignal {
    return this.cancellation.signal;
  }

  cancel(reason: string): void {
    this.cancellation.abort(new AnnalError('task_cancelled_exception', reason));
  }

  /** For a task that is still running. */
  untilEnded(): Promise<TaskReport> {
    this.ending ??= deferred();
    return this.ending.promise;
  }

  end(outcome: TaskOutcome): void {
    this.ending?.resolve(this.report(outcome));
  }

  report(outcome?: TaskOutcome): TaskReport {
    return { completed: outcome !== undefined, task: this.info(true), ...outcome };
  }

  info(detailed: boolean): TaskInfo {
    const { action, describe, status, cancellable = false } = this.options;
    return {
      node: this.node,
      id: this.number,
      type: 'transport',
      action,
      status: detailed ? status?.() : undefined,
      description: detailed ? (describe?.() ?? '') : undefined,
      start_time_in_millis: this.startedAt,
      running_time_in_nanos: Math.round((performance.now() - this.timerAtStart) * 1e6),
      cancellable,
      cancelled: this.signal.aborted,
      headers: this.opaqueId === undefined ? {} : { 'X-Opaque-Id': this.opaqueId },
    };
  }
}
