import type { JetStreamClient } from 'nats';
import { isAnnalError } from '#errors';
import {
  type AppendOptions,
  batchTooLarge,
  type LogBatch,
  logCorrupt,
  type LogStream,
  type ReadOptions,
} from '#events';
import { Append } from './append';
import { checkDiskRoom, METADATA_RESERVE_BYTES, SHARD_RESERVE_BYTES } from './disk-reserve';
import { ignoring, logUnavailable, NO_MESSAGE, NotLeader } from './jetstream-failures';
import { decodeMessage, encodeMessage } from './log-message';
import type { NatsLink } from './nats-link';
import { Patience } from './patience';
import { StreamCursor } from './stream-cursor';
import { StreamEnd } from './stream-end';
import { METADATA_STREAM, type StreamName } from './stream-names';

/** Messages that are fetched one by one. In a cluster a consumer takes a vote to make, and may land on a dead server. */
const MAX_SINGLE_FETCHES = 32;

/** What all streams of one log share. */
export interface LogServer {
  link: NatsLink;
  client: JetStreamClient;
  maxBatchBytes: number;
  patienceMs: number;
  storeDirectory?: string;
}

export class JetStreamStream implements LogStream {
  readonly maxBatchBytes: number;
  private readonly end: StreamEnd;

  constructor(
    private readonly server: LogServer,
    private readonly stream: StreamName,
  ) {
    this.maxBatchBytes = server.maxBatchBytes;
    this.end = new StreamEnd(server.link, stream.name);
  }

  async append(payload: Buffer, expectedSequence: number, options: AppendOptions = {}): Promise<number> {
    const { stream, maxBatchBytes } = this;
    if (payload.length > maxBatchBytes) throw batchTooLarge(stream.name, payload.length, maxBatchBytes);
    const message = await encodeMessage(payload, options.compress ?? true);
    const request = { stream, payload, message, expectedSequence };
    this.checkRoom(message.data.length);
    return new Append(this.server.link, this.server.client, this.patience(), request).run();
  }

  lastSequence(): Promise<number> {
    return this.end.find(this.patience());
  }

  async *read(afterSequence: number, { follow = false, signal }: ReadOptions = {}): AsyncIterable<LogBatch> {
    const end = follow ? Infinity : await this.lastSequence();
    if (this.server.link.replicas > 1 && end - afterSequence <= MAX_SINGLE_FETCHES) {
      for (let sequence = afterSequence + 1; sequence <= end; sequence++)
        yield await this.fetch(sequence, signal);
      return;
    }
    let position = afterSequence;
    let patience = this.patience(signal);
    while (position < end && !signal?.aborted) {
      const start = position;
      try {
        for await (const batch of this.readWhileConnected(position, end, signal)) {
          position = batch.sequence;
          yield batch;
        }
      } catch (error) {
        if (!isAnnalError(error, 'log_unavailable_exception') || this.server.link.isClosed) throw error;
      }
      if (follow || position > start) patience = this.patience(signal);
      if (position < end && !(await patience.allowsRetry()) && !signal?.aborted) {
        throw logUnavailable(this.stream.name, `message ${position + 1} does not arrive`);
      }
    }
    if (!follow && position < end) signal?.throwIfAborted();
  }

  /** A message that is known to have been appended. */
  private async fetch(sequence: number, signal?: AbortSignal): Promise<LogBatch> {
    signal?.throwIfAborted();
    const { name } = this.stream;
    const { streams } = this.server.link.manager;
    const { data, header } = await this.patience(signal).insist(name, async () => {
      const stored = await streams.getMessage(name, { seq: sequence }).catch(ignoring(NO_MESSAGE));
      if (stored) return stored;
      if ((await streams.info(name)).state.first_seq > sequence)
        throw logCorrupt(name, sequence, 'is missing');
      throw new NotLeader();
    });
    return { sequence, payload: await decodeMessage({ data, headers: header }, name, sequence) };
  }

  /** Reads through one cursor, and stops early if that is lost. */
  private async *readWhileConnected(
    after: number,
    end: number,
    signal?: AbortSignal,
  ): AsyncIterable<LogBatch> {
    const stream = this.stream.name;
    const place = { stream, from: after + 1, follow: end === Infinity };
    const cursor = await StreamCursor.open(this.server.link, this.patience(signal), place);
    const stop = (): void => cursor.end();
    signal?.addEventListener('abort', stop);
    try {
      for (let sequence = after + 1; sequence <= end && !signal?.aborted;) {
        const message = await cursor.next();
        if (!message) return;
        if (message.sequence < sequence) continue;
        // A gap on the way may be a delivery that was lost. One at the start of a new cursor is in the stream.
        if (message.sequence > sequence && sequence > place.from) return;
        if (message.sequence > sequence) throw logCorrupt(stream, sequence, 'is missing');
        yield { sequence, payload: await decodeMessage(message, stream, sequence) };
        sequence++;
      }
    } finally {
      signal?.removeEventListener('abort', stop);
      cursor.end();
    }
  }

  private patience(signal?: AbortSignal): Patience {
    return new Patience(this.server.link, this.server.patienceMs, signal);
  }

  private checkRoom(bytes: number): void {
    const { storeDirectory } = this.server;
    if (storeDirectory === undefined) return;
    const reserve = this.stream === METADATA_STREAM ? METADATA_RESERVE_BYTES : SHARD_RESERVE_BYTES;
    checkDiskRoom(storeDirectory, this.stream.name, bytes + reserve);
  }
}
