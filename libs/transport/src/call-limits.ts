import type { AnnalError } from '#errors';
import type { CallOptions } from './bus';
import { cancelled, noAnswer } from './call-errors';

/** Calls `giveUp` when the caller's time-out passes or its signal aborts. The function returned stops watching. */
export function watchCallLimits(
  address: string,
  pattern: string,
  { timeoutMs, signal }: CallOptions,
  giveUp: (error: AnnalError) => void,
): () => void {
  const onAbort = (): void => giveUp(cancelled(pattern));
  const timer =
    timeoutMs === undefined
      ? undefined
      : setTimeout(() => giveUp(noAnswer(address, pattern, timeoutMs)), timeoutMs);
  signal?.addEventListener('abort', onAbort);
  return () => {
    clearTimeout(timer);
    signal?.removeEventListener('abort', onAbort);
  };
}
