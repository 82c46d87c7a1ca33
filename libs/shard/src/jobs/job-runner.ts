import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { Piscina } from 'piscina';
import { Semaphore } from '#actors';
import { AnnalError } from '#errors';
import { type JobInput, type JobName, type JobOutput, runJob } from './jobs';
import { LARGE_BYTES, transferableCopy } from './large-buffers';
import type { WorkerReply } from './worker';

export interface JobOptions {
  /** How much the job reads. */
  bytes: number;
  signal?: AbortSignal;
}

export interface JobRunner {
  run<Name extends JobName>(name: Name, input: JobInput<Name>, options: JobOptions): Promise<JobOutput<Name>>;
}

/** Does every job on the calling thread. */
export const inlineJobs: JobRunner = { run: runJob };

/** A job this small takes about a millisecond, which is less than the trip to a worker and back. */
const MAX_INLINE_BYTES = 64 * 1024;
/** A worker holds tens of megabytes, so an idle node keeps none. */
const WORKER_IDLE_MS = 15_000;
/** Half the engine's default. What a job keeps is in typed arrays, and the rest dies young. */
const WORKER_YOUNG_MB = 24;
/** Flushes at once, and merges at once. Each has a core's worth of work, and the main thread needs one too. */
const LANE_WIDTH = Math.max(1, Math.min(4, Math.floor(availableParallelism() / 2)));

/**
 * Does jobs on worker threads, which start when they are first needed. Each kind of job has its own lane, so a
 * search that waits for new events to be indexed never queues behind a merge.
 */
export class WorkerJobs implements JobRunner {
  private pool?: Piscina;
  private readonly lanes: Record<JobName, Semaphore> = {
    index: new Semaphore(LANE_WIDTH),
    flush: new Semaphore(LANE_WIDTH),
    merge: new Semaphore(LANE_WIDTH),
  };

  async run<Name extends JobName>(
    name: Name,
    input: JobInput<Name>,
    options: JobOptions,
  ): Promise<JobOutput<Name>> {
    if (options.bytes <= MAX_INLINE_BYTES) return runJob(name, input);
    const pool = (this.pool ??= startPool(Object.keys(this.lanes).length * LANE_WIDTH));
    const reply = await this.lanes[name].run(() => {
      // Cloning a view would copy all of the buffer behind it, so the view is copied and handed over.
      const payload = 'payload' in input ? transferableCopy(input.payload) : undefined;
      const task = {
        name,
        input: payload ? { ...input, payload } : input,
        large: options.bytes >= LARGE_BYTES,
      };
      return pool.run(task, {
        signal: options.signal,
        transferList: payload && [payload.buffer],
      }) as Promise<WorkerReply>;
    });
    if ('error' in reply) throw AnnalError.from(reply.error);
    return reply.output as JobOutput<Name>;
  }

  async close(): Promise<void> {
    await this.pool?.destroy();
  }
}

function startPool(maxThreads: number): Piscina {
  return new Piscina({
    filename: join(__dirname, 'worker.js'),
    minThreads: 0,
    // Otherwise an idle worker blocks its event loop, and with it the collection that follows a job.
    atomics: 'disabled',
    maxThreads,
    idleTimeout: WORKER_IDLE_MS,
    resourceLimits: { maxYoungGenerationSizeMb: WORKER_YOUNG_MB },
  });
}
