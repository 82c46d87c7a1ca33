import { ErrorCode, type NatsError } from 'nats';
import { AnnalError } from '#errors';
import { LinkLost } from './nats-link';

export const NO_MESSAGE = 10037;
export const STREAM_NAME_IN_USE = 10058;
export const NO_STREAM = 10059;
const WRONG_LAST_SEQUENCE = 10071;
/** What a cluster answers in place of 10071 while another append is on its way to the replicas. */
export const LAST_SEQUENCE_IN_DOUBT = 10164;
/** A cluster has too few servers for a new stream, has no leader just now, or the stream's servers are away. */
const PASSING_CODES = [10005, 10008, 10118];

/** The server that answered cannot know that it has the stream's last message. */
export class NotLeader extends Error {
  constructor() {
    super('the stream has no leader that a majority of its servers follows');
  }
}

/** The code of JetStream's refusal, if the error is one. */
export function apiCodeOf(error: unknown): number | undefined {
  return (error as NatsError).api_error?.err_code;
}

/** Nobody listened on the subject, so the request had no effect. */
export function isUnheard(error: unknown): boolean {
  return apiCodeOf(error) === undefined && (error as NatsError).code === ErrorCode.NoResponders;
}

/** No answer came, so the request may have had its effect. */
export function isUnanswered(error: unknown): boolean {
  return error instanceof LinkLost || (error as NatsError).code === ErrorCode.Timeout;
}

export function isWrongSequence(error: unknown): boolean {
  const code = apiCodeOf(error);
  return code === WRONG_LAST_SEQUENCE || code === LAST_SEQUENCE_IN_DOUBT;
}

export function isPassing(error: unknown): boolean {
  if (error instanceof NotLeader) return true;
  return isUnheard(error) || isUnanswered(error) || PASSING_CODES.includes(apiCodeOf(error) ?? 0);
}

export function logUnavailable(stream: string, cause: string): AnnalError {
  return new AnnalError('log_unavailable_exception', `NATS does not serve the log [${stream}]: ${cause}`);
}

/** For `catch`: takes one of JetStream's refusals as "nothing", and throws any other error on. */
export function ignoring(code: number): (error: unknown) => undefined {
  return (error) => {
    if (apiCodeOf(error) === code) return undefined;
    throw error;
  };
}

/** For `catch`: takes the refusal of an expected sequence as "nothing", in either of its forms. */
export function ignoringWrongSequence(error: unknown): undefined {
  if (isWrongSequence(error)) return undefined;
  throw error;
}
