import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { Piscina } from 'piscina';
import { Semaphore } from '#actors';
import { AnnalError } from '#errors';
import { type JobInput, type JobName, type JobOutput, runJob } from './jobs';
import type { WorkerReply, WorkerTask } from './worker';

export interface JobOptions {
  /** How much the job reads. */
  bytes: number;
  signal?: AbortSignal;
  /** For a merge: someone asked for it, or writes will soon have to wait for it. */
  isPressing?: boolean;
}

export interface JobRunner {
  run<Name extends JobName>(name: Name, input: JobInput<Name>, options: JobOptions): Promise<JobOutput<Name>>;
}

/** Does every job on the calling thread. */
export const inlineJobs: JobRunner = { run: runJob };

/** A job this small takes about a millisecond, which is less than the trip to a worker and back. */
export const MAX_INLINE_BYTES = 64 * 1024;
/** A worker holds tens of megabytes, so an idle node keeps none. */
const WORKER_IDLE_MS = 15_000;
/** A quarter of the engine's default. What a job keeps is in typed arrays, and the rest dies young. */
const WORKER_YOUNG_MB = 12;
/** A merge of this size leaves tens of megabytes of columns behind. */
const LITTERING_MERGE_BYTES = 32 * 1024 * 1024;
/** Flushes at once, and merges at once. Each has a core's worth of work, and the main thread needs one too. */
const LANE_WIDTH = Math.max(1, Math.min(4, Math.floor(availableParallelism() / 2)));

/** Requests come first, then the flushes and merges that are waited for, and other merges take what time is left. */
const NICENESS = { index: 4, flush: 7, pressingMerge: 5, merge: 12 };

/** The threads for one kind of job, which start when they are first needed. */
class Lane {
  private pool?: Piscina;
  private readonly turns = new Semaphore(LANE_WIDTH);

  /** A thread may not take back its niceness, so each has a lane of its own. */
  constructor(private readonly niceness: number) {}

  run(name: JobName, input: JobInput<JobName>, { bytes, signal }: JobOptions): Promise<WorkerReply> {
    const pool = (this.pool ??= startPool(this.niceness));
    return this.turns.run(() => {
      const task: WorkerTask = {
        name,
        input: 'payload' in input ? { ...input, payload: clonable(input.payload) } : input,
        litters: name === 'merge' && bytes >= LITTERING_MERGE_BYTES,
      };
      return pool.run(task, { signal }) as Promise<WorkerReply>;
    });
  }

  async close(): Promise<void> {
    await this.pool?.destroy();
  }
}

/** Does jobs on worker threads. A search that waits for new events to be indexed never queues behind a merge. */
export class WorkerJobs implements JobRunner {
  private readonly lanes = new Map(
    Object.entries(NICENESS).map(([name, niceness]) => [name, new Lane(niceness)]),
  );

  async run<Name extends JobName>(
    name: Name,
    input: JobInput<Name>,
    options: JobOptions,
  ): Promise<JobOutput<Name>> {
    if (options.bytes <= MAX_INLINE_BYTES) return runJob(name, input);
    const reply = await this.lanes
      .get(options.isPressing ? 'pressingMerge' : name)!
      .run(name, input, options);
    if ('error' in reply) throw AnnalError.from(reply.error);
    return reply.output as JobOutput<Name>;
  }

  async close(): Promise<void> {
    await Promise.all([...this.lanes.values()].map((lane) => lane.close()));
  }
}

/**
 * Cloning a view would copy all of the buffer behind it, unless that is shared. The copy is not transferred: once a
 * thread has given away any buffer, V8 checks for that at each access to a typed array, and scans take a third longer.
 */
function clonable(bytes: Uint8Array): Uint8Array {
  return bytes.buffer instanceof SharedArrayBuffer ? bytes : new Uint8Array(bytes);
}

function startPool(niceness: number): Piscina {
  return new Piscina({
    filename: join(__dirname, 'worker.js'),
    // Only Linux keeps a niceness for each thread. Elsewhere this would slow the whole process.
    niceIncrement: process.platform === 'linux' ? niceness : 0,
    minThreads: 0,
    // Otherwise an idle worker blocks its event loop, and with it the collection that follows a job.
    atomics: 'disabled',
    maxThreads: LANE_WIDTH,
    idleTimeout: WORKER_IDLE_MS,
    resourceLimits: { maxYoungGenerationSizeMb: WORKER_YOUNG_MB },
  });
}
