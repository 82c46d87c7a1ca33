import { AnnalError } from '#errors';

/** The answer of a shard that is closing, or being restarted after `cause`. The caller may send the same again. */
export function notAvailable(cause?: unknown): AnnalError {
  const because = cause === undefined ? undefined : AnnalError.from(AnnalError.describe(cause));
  const reason = because
    ? `the shard is not available: ${because.message}`
    : 'the shard is opening or closing';
  return new AnnalError('shard_not_available_exception', reason, {}, because);
}
