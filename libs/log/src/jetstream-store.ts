import { StorageType } from 'nats';
import { AnnalError, isAnnalError } from '#errors';
import { KeyValueStore, type StoredEntry } from '#events';
import { ignoring, ignoringWrongSequence, NO_MESSAGE, STREAM_NAME_IN_USE } from './jetstream-failures';
import { HEADER_MARGIN_BYTES } from './jetstream-log';
import { decodeMessage, encodeMessage } from './log-message';
import type { NatsLink } from './nats-link';
import { Patience } from './patience';

const STREAM = 'ANNAL_STORE';
const SUBJECT_PREFIX = 'annal.store.';

/**
 * A stream that keeps the last message of each subject, and is made when the first value is stored. The client's own
 * buckets would leave a marker for each deleted key, and take a cluster's refusal of a revision for a failure.
 */
export class JetStreamStore extends KeyValueStore {
  constructor(private readonly link: NatsLink) {
    super();
  }

  async get(key: string): Promise<StoredEntry | undefined> {
    const query = { last_by_subj: SUBJECT_PREFIX + key };
    const message = await this.ifExists(() =>
      this.link.manager.streams.getMessage(STREAM, query).catch(ignoring(NO_MESSAGE)),
    );
    if (!message) return undefined;
    const value = await decodeMessage({ data: message.data, headers: message.header }, STREAM, message.seq);
    return { value, revision: message.seq };
  }

  async put(key: string, value: Uint8Array, revision: number): Promise<number | undefined> {
    const limit = (this.link.connection.info?.max_payload ?? Infinity) - HEADER_MARGIN_BYTES;
    if (value.length > limit) {
      throw new AnnalError(
        'content_too_long_exception',
        `${value.length} bytes cannot be kept for later: NATS's [max_payload] leaves room for ${limit}; ask for less`,
      );
    }
    if (revision === 0) await this.createStream();
    const { headers } = await encodeMessage(Buffer.from(value), false);
    const options = { headers, expect: { lastSubjectSequence: revision } };
    const publish = (): Promise<{ seq: number } | undefined> =>
      this.link.manager
        .jetstream()
        .publish(SUBJECT_PREFIX + key, value, options)
        .catch(ignoringWrongSequence);
    const acknowledgement = await this.insist(publish);
    if (acknowledgement) return acknowledgement.seq;
    // An earlier try may have landed, with its answer lost.
    const stored = await this.get(key);
    return stored && Buffer.compare(stored.value, value) === 0 ? stored.revision : undefined;
  }

  async delete(key: string): Promise<void> {
    await this.ifExists(() => this.link.manager.streams.purge(STREAM, { filter: SUBJECT_PREFIX + key }));
  }

  async keysUnder(word: string): Promise<string[]> {
    const prefix = `${SUBJECT_PREFIX}${word}.`;
    const info = await this.ifExists(() =>
      this.link.manager.streams.info(STREAM, { subjects_filter: `${prefix}*` }),
    );
    return Object.keys(info?.state.subjects ?? {}).map((subject) => subject.slice(prefix.length));
  }

  async size(): Promise<number> {
    return (await this.ifExists(() => this.link.manager.streams.info(STREAM)))?.state.messages ?? 0;
  }

  private async createStream(): Promise<void> {
    const config = {
      name: STREAM,
      subjects: [`${SUBJECT_PREFIX}>`],
      storage: StorageType.File,
      max_msgs_per_subject: 1,
      num_replicas: this.link.replicas,
    };
    await this.insist(() => this.link.manager.streams.add(config).catch(ignoring(STREAM_NAME_IN_USE)));
  }

  private insist<T>(request: () => Promise<T>): Promise<T> {
    return new Patience(this.link).insist(STREAM, request);
  }

  /** Gives `undefined` while nothing has ever been stored. */
  private async ifExists<T>(request: () => Promise<T>): Promise<T | undefined> {
    try {
      return await this.insist(request);
    } catch (error) {
      if (isAnnalError(error, 'log_missing_exception')) return undefined;
      throw error;
    }
  }
}
