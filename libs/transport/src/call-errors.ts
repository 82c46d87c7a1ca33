import { AnnalError } from '#errors';

export function notConnected(address: string): AnnalError {
  return new AnnalError('node_not_connected_exception', `[${address}] is not running or cannot be reached`);
}

export function noAnswer(address: string, pattern: string, waitedMs: number): AnnalError {
  return new AnnalError(
    'receive_timeout_transport_exception',
    `[${address}] did not answer [${pattern}] for ${waitedMs} ms`,
  );
}

export function cancelled(pattern: string): AnnalError {
  return new AnnalError('task_cancelled_exception', `[${pattern}] was cancelled`);
}

export function lostTouch(address: string, pattern: string): AnnalError {
  return new AnnalError(
    'receive_timeout_transport_exception',
    `[${address}] stopped showing signs of life during [${pattern}]`,
  );
}
