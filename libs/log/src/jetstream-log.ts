import { DiscardPolicy, RetentionPolicy, StorageType } from 'nats';
import { EventLog, type Lease, type LogStream } from '#events';
import { ignoring, NO_STREAM, STREAM_NAME_IN_USE } from './jetstream-failures';
import { JetStreamLease } from './jetstream-lease';
import { JetStreamStream, type LogServer } from './jetstream-stream';
import type { NatsLink } from './nats-link';
import { defaultPatienceOf, Patience } from './patience';
import { checkServer } from './server-checks';
import { indexUuidOf, METADATA_STREAM, shardStream, shardSubjects, type StreamName } from './stream-names';

/** Bytes of the server's `max_payload` that are kept free for headers. Ours take about 130. */
export const HEADER_MARGIN_BYTES = 4096;

export interface JetStreamLogOptions {
  /** Whether this process is the server's only writer. */
  exclusive: boolean;
  /** Milliseconds for which an operation is tried while the server is away. Default: 10,000, or 30,000 in a cluster. */
  patienceMs?: number;
  /** A directory on the disk that the server stores to, if that is on this machine. */
  storeDirectory?: string;
}

/** The event log on NATS JetStream: a stream for the metadata, and one for each shard. */
export class JetStreamLog extends EventLog {
  private constructor(
    private readonly server: LogServer,
    readonly exclusive: boolean,
  ) {
    super();
  }

  /** Checks that the server will do, and creates the metadata stream if it is missing. The caller closes the link. */
  static async open(link: NatsLink, options: JetStreamLogOptions): Promise<JetStreamLog> {
    const info = checkServer(link.connection.info);
    const server = {
      link,
      storeDirectory: options.storeDirectory,
      client: link.manager.jetstream(),
      maxBatchBytes: info.max_payload - HEADER_MARGIN_BYTES,
      patienceMs: options.patienceMs ?? defaultPatienceOf(link),
    };
    const log = new JetStreamLog(server, options.exclusive);
    await log.createStream(METADATA_STREAM);
    return log;
  }

  metadata(): LogStream {
    return new JetStreamStream(this.server, METADATA_STREAM);
  }

  shard(indexUuid: string, shard: number): LogStream {
    return new JetStreamStream(this.server, shardStream(indexUuid, shard));
  }

  async createIndex(indexUuid: string, shardCount: number): Promise<void> {
    for (let shard = 0; shard < shardCount; shard++) await this.createStream(shardStream(indexUuid, shard));
  }

  async deleteIndex(indexUuid: string): Promise<void> {
    for (const name of await this.streamsOf(shardSubjects(indexUuid))) {
      await this.insist(name, () => this.server.link.manager.streams.delete(name).catch(ignoring(NO_STREAM)));
    }
  }

  async trimShard(indexUuid: string, shard: number, firstKept: number): Promise<void> {
    // To NATS, a purge with no sequence is one of everything.
    if (firstKept <= 1) return;
    const { name } = shardStream(indexUuid, shard);
    await this.insist(name, () =>
      this.server.link.manager.streams.purge(name, { seq: firstKept }).catch(ignoring(NO_STREAM)),
    );
  }

  async listIndices(): Promise<string[]> {
    const names = await this.streamsOf(shardSubjects());
    return [...new Set(names.flatMap((name) => indexUuidOf(name) ?? []))];
  }

  lease(name: string, holder: string): Lease {
    return new JetStreamLease(this.server, name, holder);
  }

  private streamsOf(subjects: string): Promise<string[]> {
    return this.insist(subjects, async () => {
      const names: string[] = [];
      for await (const name of this.server.link.manager.streams.names(subjects)) names.push(name);
      return names;
    });
  }

  private async createStream({ name, subject }: StreamName): Promise<void> {
    // Stream compression stays off: batches are gzipped already, and before 2.14.3 it could corrupt blocks.
    const config = {
      name,
      subjects: [subject],
      storage: StorageType.File,
      retention: RetentionPolicy.Limits,
      // Should an operator set a limit, it refuses new events and drops no old ones.
      discard: DiscardPolicy.New,
      deny_delete: true,
      num_replicas: this.server.link.replicas,
    };
    const { streams } = this.server.link.manager;
    await this.insist(name, () => streams.add(config).catch(ignoring(STREAM_NAME_IN_USE)));
  }

  private insist<T>(stream: string, request: () => Promise<T>): Promise<T> {
    return new Patience(this.server.link, this.server.patienceMs).insist(stream, request);
  }
}
