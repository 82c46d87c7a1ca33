import { AnnalError } from '#errors';

export function logMissing(stream: string): AnnalError {
  return new AnnalError('log_missing_exception', `the log [${stream}] does not exist`);
}

export function logConflict(stream: string, expectedSequence: number): AnnalError {
  return new AnnalError(
    'log_conflict_exception',
    `the log [${stream}] does not end at message ${expectedSequence}: another writer has appended to it`,
  );
}

export function logRejected(stream: string, cause: string): AnnalError {
  return new AnnalError('log_rejected_exception', `nothing was written to the log [${stream}]: ${cause}`);
}

export function batchTooLarge(stream: string, bytes: number, limit: number): AnnalError {
  return logRejected(stream, `a batch of ${bytes} bytes is over the limit of ${limit}`);
}

export function logCorrupt(stream: string, sequence: number, fault: string): AnnalError {
  return new AnnalError('log_corrupt_exception', `message ${sequence} of the log [${stream}] ${fault}`);
}
