import type { JetStreamClient } from 'nats';
import { isAnnalError, messageOf } from '#errors';
import { logConflict, logRejected } from '#events';
import {
  apiCodeOf,
  ignoring,
  isPassing,
  isUnanswered,
  isUnheard,
  isWrongSequence,
  LAST_SEQUENCE_IN_DOUBT,
  logUnavailable,
  NO_MESSAGE,
} from './jetstream-failures';
import { decodeMessage, type LogMessage } from './log-message';
import type { NatsLink } from './nats-link';
import type { Patience } from './patience';
import type { StreamName } from './stream-names';

export interface AppendRequest {
  stream: StreamName;
  payload: Buffer;
  message: LogMessage;
  expectedSequence: number;
}

/**
 * One append, from its first try until its fate is known. Sending it again is always safe, as it can only land
 * right after the expected sequence; what stands there then tells whether it did.
 */
export class Append {
  /** Whether a try went unanswered, and so may have landed. */
  private inDoubt = false;
  private lastFailure = 'the connection to NATS is down';

  constructor(
    private readonly link: NatsLink,
    private readonly client: JetStreamClient,
    private readonly patience: Patience,
    private readonly request: AppendRequest,
  ) {}

  async run(): Promise<number> {
    const { stream, expectedSequence } = this.request;
    do {
      if (this.link.isUp && (await this.tryOnce())) return expectedSequence + 1;
    } while (await this.patience.allowsRetry());
    throw (this.inDoubt ? logUnavailable : logRejected)(stream.name, this.lastFailure);
  }

  private async tryOnce(): Promise<boolean> {
    const { stream, message, expectedSequence } = this.request;
    const options = { headers: message.headers, expect: { lastSequence: expectedSequence } };
    try {
      await this.link.ask(() => this.client.publish(stream.subject, message.data, options));
      return true;
    } catch (error) {
      this.lastFailure = messageOf(error);
      return this.landedDespite(error);
    }
  }

  /** False means that another try is in order. */
  private async landedDespite(error: unknown): Promise<boolean> {
    const { stream, expectedSequence } = this.request;
    if (isWrongSequence(error)) {
      const next = await this.readBack();
      if (next === 'ours') return true;
      // A cluster's leader counts messages that it cannot show yet, and one of those may be an earlier try of ours.
      const mayBeOnItsWay = this.link.replicas > 1 || apiCodeOf(error) === LAST_SEQUENCE_IN_DOUBT;
      if (next === 'absent' && mayBeOnItsWay) return false;
      throw logConflict(stream.name, expectedSequence);
    }
    if (isUnanswered(error)) this.inDoubt = true;
    if (isUnheard(error)) await this.failIfMissing();
    if (isPassing(error)) return false;

    // A refusal such as a failed sync can leave the message in the stream, though not durably.
    const mayBeThere = this.inDoubt || (await this.readBack()) === 'ours';
    throw (mayBeThere ? logUnavailable : logRejected)(stream.name, this.lastFailure);
  }

  private async readBack(): Promise<'ours' | 'theirs' | 'absent'> {
    const { stream, payload, expectedSequence } = this.request;
    const seq = expectedSequence + 1;
    const stored = await this.patience.insist(stream.name, () =>
      this.link.manager.streams.getMessage(stream.name, { seq }).catch(ignoring(NO_MESSAGE)),
    );
    if (!stored) return 'absent';
    const found = await decodeMessage({ data: stored.data, headers: stored.header }, stream.name, seq);
    return found.equals(payload) ? 'ours' : 'theirs';
  }

  /** Nobody listens for a stream that was deleted, nor for one that is between leaders. */
  private async failIfMissing(): Promise<void> {
    const { name } = this.request.stream;
    try {
      await this.patience.insist(name, () => this.link.manager.streams.info(name));
    } catch (error) {
      if (isAnnalError(error, 'log_missing_exception')) throw error;
    }
  }
}
