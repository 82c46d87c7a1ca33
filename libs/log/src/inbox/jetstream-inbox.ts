import { randomUUID } from 'node:crypto';
import { DiscardPolicy, nanos, StorageType, type StreamConfig, type StreamInfo } from 'nats';
import {
  Inbox,
  INBOX_SUBJECTS,
  type InboxLimits,
  type InboxReader,
  type InboxState,
  logMissing,
  type RejectedPage,
  type RejectedRequest,
  type Rejection,
} from '#events';
import { ignoring, NO_STREAM, STREAM_NAME_IN_USE } from '../jetstream-failures';
import type { NatsLink } from '../nats-link';
import { Patience } from '../patience';
import { checkServer } from '../server-checks';
import { StreamCursor } from '../stream-cursor';
import { INBOX_STREAM, REJECTED_STREAM } from '../stream-names';
import { CursorReader } from './inbox-reader';
import { RejectedStream } from './rejected-stream';

/** Bytes of `max_payload` that a producer cannot use, so that its message can be rejected whole with the reason. */
const MESSAGE_MARGIN_BYTES = 64 * 1024;
const IDENTITY_KEY = 'annal.identity';

/** An inbox that an operator made has no identity of ours. */
const identityOf = ({ config, created }: StreamInfo): string => config.metadata?.[IDENTITY_KEY] ?? created;

/** The inbox and the rejected messages, as two JetStream streams. */
export class JetStreamInbox extends Inbox {
  private readonly rejections: RejectedStream;

  constructor(private readonly link: NatsLink) {
    super();
    this.rejections = new RejectedStream(link);
  }

  async open({ maxBytes, duplicateWindowMs }: InboxLimits): Promise<string> {
    const limits = {
      max_bytes: maxBytes,
      max_msg_size: checkServer(this.link.connection.info).max_payload - MESSAGE_MARGIN_BYTES,
      duplicate_window: nanos(duplicateWindowMs),
      discard: DiscardPolicy.New,
    };
    await this.ensure(REJECTED_STREAM, { subjects: [`${INBOX_SUBJECTS.rejected}>`] });
    const subjects = [`${INBOX_SUBJECTS.index}>`, `${INBOX_SUBJECTS.bulk}>`];
    const metadata = { [IDENTITY_KEY]: randomUUID() };
    const info = await this.ensure(INBOX_STREAM, { subjects, metadata, deny_delete: true, ...limits });
    // NATS meets a lower limit by dropping the oldest messages, so that has to wait for a later start.
    if (info.state.bytes > maxBytes / 2) limits.max_bytes = Math.max(maxBytes, info.config.max_bytes);
    if (Object.entries(limits).some(([name, value]) => info.config[name as keyof typeof limits] !== value)) {
      await this.insist(() => this.link.manager.streams.update(INBOX_STREAM, limits));
    }
    return identityOf(info);
  }

  read(identity: string, afterSequence: number): InboxReader {
    return new CursorReader(async (from) => {
      await this.confirm(identity);
      return StreamCursor.open(this.link, this.patience(), { stream: INBOX_STREAM, from, follow: true });
    }, afterSequence);
  }

  async release(identity: string, sequence: number): Promise<void> {
    await this.confirm(identity);
    await this.insist(() => this.link.manager.streams.purge(INBOX_STREAM, { seq: sequence + 1 }));
  }

  async state(): Promise<InboxState> {
    const info = await this.info();
    const { first_seq: first, last_seq: last, bytes } = info.state;
    return { identity: identityOf(info), first, last, bytes };
  }

  reject(identity: string, rejections: readonly Rejection[]): Promise<void> {
    return this.rejections.append(identity, rejections);
  }

  async lastRejected(identity: string): Promise<number> {
    return (await this.rejections.tail(identity)).done;
  }

  rejected(request: RejectedRequest): Promise<RejectedPage> {
    return this.rejections.page(request);
  }

  forgetRejected(position: number): Promise<number> {
    return this.rejections.forget(position);
  }

  private ensure(name: string, own: Partial<StreamConfig>): Promise<StreamInfo> {
    const { streams } = this.link.manager;
    const { replicas } = this.link;
    const config = { name, storage: StorageType.File, num_replicas: replicas, ...own };
    return this.patience().insist(
      name,
      async () =>
        (await streams.info(name).catch(ignoring(NO_STREAM))) ??
        (await streams.add(config).catch(ignoring(STREAM_NAME_IN_USE))) ??
        streams.info(name),
    );
  }

  private async confirm(identity: string): Promise<void> {
    if (identityOf(await this.info()) !== identity) throw logMissing(INBOX_STREAM);
  }

  private info(): Promise<StreamInfo> {
    return this.insist(() => this.link.manager.streams.info(INBOX_STREAM));
  }

  private insist<T>(request: () => Promise<T>): Promise<T> {
    return this.patience().insist(INBOX_STREAM, request);
  }

  private patience(): Patience {
    return new Patience(this.link);
  }
}
