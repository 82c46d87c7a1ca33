import type { MsgRequest, StoredMsg } from 'nats';
import { isAnnalError } from '#errors';
import {
  INBOX_SUBJECTS,
  type RejectedMessage,
  type RejectedPage,
  type RejectedRequest,
  type Rejection,
} from '#events';
import { ignoring, NO_MESSAGE } from '../jetstream-failures';
import type { NatsLink } from '../nats-link';
import { Patience } from '../patience';
import { REJECTED_STREAM } from '../stream-names';
import { decodeRejection, encodeRejection, inboxSequenceOf, rejectedSubject } from './rejected-message';

/** A page ends with the message that takes its bodies past this many bytes. */
const MAX_PAGE_BYTES = 8 * 1024 * 1024;

/** The refused messages, in the inbox's order. The last one so tells how far an earlier try has come. */
export class RejectedStream {
  constructor(private readonly link: NatsLink) {}

  /** Fails if another controller appends meanwhile. It is safe to call again. */
  async append(identity: string, rejections: readonly Rejection[]): Promise<void> {
    if (rejections.length === 0) return;
    const tail = await this.tail(identity);
    let { end } = tail;
    const client = this.link.manager.jetstream();
    for (const rejection of rejections.filter(({ message }) => message.sequence > tail.done)) {
      const { subject, headers } = encodeRejection(identity, rejection);
      headers.set('Nats-Expected-Last-Sequence', String(end));
      end = (await this.insist(() => client.publish(subject, rejection.message.body, { headers }))).seq;
    }
  }

  /** The last message's sequence here, and the one that it had in this inbox. Each is 0 if there is none. */
  async tail(identity: string): Promise<{ end: number; done: number }> {
    const end = (await this.insist(() => this.link.manager.streams.info(REJECTED_STREAM))).state.last_seq;
    const last = end > 0 ? await this.get({ seq: end }) : undefined;
    return { end, done: last ? inboxSequenceOf(last, identity) : 0 };
  }

  async page({ after, size, index }: RejectedRequest): Promise<RejectedPage> {
    const subject = index === undefined ? `${INBOX_SUBJECTS.rejected}>` : rejectedSubject(index);
    const total = await this.count(index === undefined ? undefined : subject);
    const messages: RejectedMessage[] = [];
    let bytes = 0;
    while (messages.length < Math.min(size, total) && bytes < MAX_PAGE_BYTES) {
      const seq = (messages.at(-1)?.position ?? after) + 1;
      const stored = await this.get({ seq, next_by_subj: subject } as MsgRequest);
      if (!stored) break;
      messages.push(decodeRejection(stored));
      bytes += stored.data.length;
    }
    return { total, messages };
  }

  async forget(position: number): Promise<number> {
    const { streams } = this.link.manager;
    const { state } = await this.insist(() => streams.info(REJECTED_STREAM));
    const last = Math.min(position, state.last_seq);
    if (last === 0) return 0;
    return (await this.insist(() => streams.purge(REJECTED_STREAM, { seq: last + 1 }))).purged;
  }

  /** Until a controller has started, there is no stream. */
  private async count(subject: string | undefined): Promise<number> {
    try {
      const options = { subjects_filter: subject };
      const { state } = await this.insist(() => this.link.manager.streams.info(REJECTED_STREAM, options));
      return subject === undefined ? state.messages : (state.subjects?.[subject] ?? 0);
    } catch (error) {
      if (isAnnalError(error, 'log_missing_exception')) return 0;
      throw error;
    }
  }

  private get(query: MsgRequest): Promise<StoredMsg | undefined> {
    const { streams } = this.link.manager;
    return this.insist(() => streams.getMessage(REJECTED_STREAM, query).catch(ignoring(NO_MESSAGE)));
  }

  private insist<T>(request: () => Promise<T>): Promise<T> {
    return new Patience(this.link).insist(REJECTED_STREAM, request);
  }
}
