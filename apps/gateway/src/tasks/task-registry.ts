import { Inject, Injectable, type OnModuleDestroy } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import type { Logger } from 'pino';
import { AnnalError, isAnnalError } from '#errors';
import { stringifyJson } from '#json';
import { LOGGER } from '#platform';
import { GatewayIdentity } from '../gateway-identity';
import type { RestRequest } from '../http';
import { Task, type TaskOptions, type TaskOutcome, type TaskReport } from './task';

/** Tasks that may run with no client waiting. Each holds a batch of documents, so this bounds their memory. */
const MAX_BACKGROUND_TASKS = 100;
/** Characters of finished background tasks' reports that are kept: those of some ten thousand ordinary ones. */
const KEPT_REPORT_CHARACTERS = 16 * 1024 * 1024;

type Caller = Pick<RestRequest, 'headers' | 'signal'>;
type Work<T> = (task: Task) => Promise<T>;

/** The tasks of this gateway. They end with its process, and so do the reports of finished ones. */
@Injectable()
export class TaskRegistry implements OnModuleDestroy {
  private readonly active = new Map<string, Task>();
  private readonly reports = new LRUCache<string, { owner?: string; report: TaskReport }>({
    maxSize: KEPT_REPORT_CHARACTERS,
    sizeCalculation: ({ report }) => stringifyJson(report).length,
  });
  private inBackground = 0;
  /** From the time in microseconds, so that an id from before a restart never names a new task. */
  private lastNumber = Date.now() * 1000;

  constructor(
    private readonly gateway: GatewayIdentity,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  /** Lists the work as a task while its caller waits for it. */
  run<T>(options: TaskOptions, caller: Pick<Caller, 'headers'>, work: Work<T>): Promise<T> {
    return this.carryOut(this.add(options, caller), work);
  }

  /** As `run`, for work that is of no use once its caller has gone away. */
  runWhileConnected<T>(options: TaskOptions, caller: Caller, work: Work<T>): Promise<T> {
    const task = this.add({ ...options, cancellable: true }, caller);
    const cancel = (): void => task.cancel('the client closed the connection');
    if (caller.signal.aborted) cancel();
    else caller.signal.addEventListener('abort', cancel);
    return this.carryOut(task, work);
  }

  /** Starts the work, keeps its result, and gives the answer to `wait_for_completion=false`. */
  start(options: TaskOptions, caller: Pick<Caller, 'headers'>, work: Work<unknown>): { task: string } {
    if (this.inBackground >= MAX_BACKGROUND_TASKS) {
      const reason = `the limit of ${MAX_BACKGROUND_TASKS} background tasks is reached; wait for one, or cancel one`;
      throw new AnnalError('rejected_execution_exception', reason);
    }
    const task = this.add(options, caller);
    this.inBackground++;
    this.carryOut(task, work, (report) => this.reports.set(task.id, { owner: task.owner, report }))
      .catch((error: unknown) => {
        if (!isAnnalError(error)) this.logger.error({ err: error, task: task.id }, 'a task failed');
      })
      .finally(() => this.inBackground--);
    return { task: task.id };
  }

  running(): Task[] {
    return [...this.active.values()];
  }

  /** With an `owner`, here and in `finished`, another key's task counts as unknown. */
  find(id: string, owner?: string): Task | undefined {
    return ownedBy(owner, this.active.get(id));
  }

  finished(id: string, owner?: string): TaskReport | undefined {
    return ownedBy(owner, this.reports.get(id))?.report;
  }

  onModuleDestroy(): void {
    for (const task of this.active.values()) task.cancel('the gateway is shutting down');
  }

  private add(options: TaskOptions, { headers }: Pick<Caller, 'headers'>): Task {
    const opaqueId = headers['x-opaque-id'] as string | undefined;
    const task = new Task(this.gateway.name, ++this.lastNumber, options, opaqueId);
    this.active.set(task.id, task);
    return task;
  }

  private async carryOut<T>(task: Task, work: Work<T>, keep?: (report: TaskReport) => void): Promise<T> {
    const end = (outcome: TaskOutcome): void => {
      this.active.delete(task.id);
      keep?.(task.report(outcome));
      task.end(outcome);
    };
    try {
      const response = await work(task);
      end({ response });
      return response;
    } catch (error) {
      end({ error: AnnalError.describe(error) });
      throw error;
    }
  }
}

function ownedBy<T extends { owner?: string }>(
  owner: string | undefined,
  thing: T | undefined,
): T | undefined {
  return owner === undefined || thing?.owner === owner ? thing : undefined;
}
