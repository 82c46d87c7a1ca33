import { setTimeout as pause } from 'node:timers/promises';
import { isAnnalError, messageOf } from '#errors';
import { logMissing } from '#events';
import { apiCodeOf, isPassing, logUnavailable, NO_STREAM } from './jetstream-failures';
import type { NatsLink } from './nats-link';

/** Milliseconds for which an operation is tried: enough for a restart of the server. */
const SINGLE_SERVER_PATIENCE_MS = 10_000;
/** The same in a cluster, where an election takes up to nine seconds and may need a second round. */
const CLUSTER_PATIENCE_MS = 30_000;
/** Milliseconds between tries, so that a server that is starting is not hammered. */
const RETRY_PAUSE_MS = 25;

export function defaultPatienceOf(link: NatsLink): number {
  return link.replicas > 1 ? CLUSTER_PATIENCE_MS : SINGLE_SERVER_PATIENCE_MS;
}

/** The time that is left for the tries of one operation. */
export class Patience {
  private readonly deadline: number;

  constructor(
    private readonly link: NatsLink,
    limitMs = defaultPatienceOf(link),
    private readonly signal?: AbortSignal,
  ) {
    this.deadline = performance.now() + limitMs;
  }

  /** Pauses before another try, or says false if there is to be none. */
  async allowsRetry(): Promise<boolean> {
    if (this.link.isClosed || this.signal?.aborted || performance.now() > this.deadline) return false;
    await pause(RETRY_PAUSE_MS);
    return true;
  }

  /** Makes a request that is safe to repeat until it is answered. Fails as a `LogStream` does. */
  async insist<T>(stream: string, request: () => Promise<T>): Promise<T> {
    for (;;) {
      try {
        return await this.link.ask(request);
      } catch (error) {
        if (isAnnalError(error)) throw error;
        if (apiCodeOf(error) === NO_STREAM) throw logMissing(stream);
        if (!isPassing(error) || !(await this.allowsRetry())) throw logUnavailable(stream, messageOf(error));
      }
    }
  }
}
