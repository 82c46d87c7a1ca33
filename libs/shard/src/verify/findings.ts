import { isAnnalError, messageOf } from '#errors';

/** The first place where a shard is not what it should be. The field names are those that users see. */
export interface ShardProblem {
  reason: string;
  seq_no?: number;
  file?: string;
}

/** The tree of the events that were checked, as they hash now, or the first problem. */
export type ShardVerdict = { size: number; root: string } | { problem: ShardProblem };

/** Ends a verification with what it found. */
export class Mismatch extends Error {
  constructor(readonly problem: ShardProblem) {
    super(problem.reason);
  }
}

const DAMAGE = [
  'corrupt_index_exception',
  'corrupt_snapshot_exception',
  'log_corrupt_exception',
  'log_missing_exception',
];

/** What a failure says of the stored bytes. One that says nothing of them, such as a cancellation, is thrown on. */
export function problemOf(error: unknown): ShardProblem {
  if (error instanceof Mismatch) return error.problem;
  if (isAnnalError(error, ...DAMAGE)) return { reason: error.message };
  if (isAnnalError(error) || (error instanceof Error && 'syscall' in error)) throw error;
  // Bytes that were changed along with their checksums can make any decoder stumble.
  return { reason: `the stored bytes cannot be decoded: ${messageOf(error)}` };
}
