import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { AnnalError, type ErrorDescription, isAnnalError } from '#errors';
import { type JobInput, type JobName, runJob } from './jobs';

export interface WorkerTask {
  name: JobName;
  input: JobInput<JobName>;
  /** Whether it leaves so much garbage that collecting it at once pays. */
  litters: boolean;
}

export type WorkerReply = { output: unknown } | { error: ErrorDescription };

/** A worker thread's entry. An `AnnalError` goes back as data, since cloning would drop its type. */
export default async function work({ name, input, litters }: WorkerTask): Promise<WorkerReply> {
  try {
    return { output: await runJob(name, input) };
  } catch (error) {
    if (isAnnalError(error)) return { error: AnnalError.describe(error) };
    throw error;
  } finally {
    if (litters) setImmediate(collectGarbage);
  }
}

/** A worker's heap is small, so the engine would sit on the last job's buffers. It also drops the job's compiled code. */
function collectGarbage(): void {
  setFlagsFromString('--expose-gc');
  (runInNewContext('gc') as () => void)();
}
