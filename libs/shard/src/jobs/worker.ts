import { AnnalError, type ErrorDescription, isAnnalError } from '#errors';
import { type JobInput, type JobName, runJob } from './jobs';
import { collectGarbage } from './large-buffers';

export type WorkerReply = { output: unknown } | { error: ErrorDescription };

/** A worker thread's entry. An `AnnalError` goes back as data, since cloning would drop its type. */
export default async function work({
  name,
  input,
  large,
}: {
  name: JobName;
  input: JobInput<JobName>;
  large: boolean;
}): Promise<WorkerReply> {
  try {
    return { output: await runJob(name, input) };
  } catch (error) {
    if (isAnnalError(error)) return { error: AnnalError.describe(error) };
    throw error;
  } finally {
    if (large) setImmediate(collectGarbage);
  }
}
