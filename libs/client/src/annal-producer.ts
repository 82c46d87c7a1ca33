import {
  connect,
  type ConnectionOptions,
  ErrorCode,
  headers,
  type NatsConnection,
  type NatsError,
} from 'nats';
import { INBOX_HEADERS, INBOX_SUBJECTS, isSubjectPart } from '#events';
import { parseNatsUrl } from '#notation';
import type { Attribution } from './documents';
import { encode } from './encode';

export interface ProducerOptions {
  /** A URL such as `nats://producer:password@127.0.0.1:4222`, or the options of the NATS client. */
  nats?: string | ConnectionOptions;
  /** The actor of a message that names none. */
  actor?: string;
}

export interface PublishOptions extends Attribution {
  /** Makes it safe to publish again after a time-out: a repeat within the duplicate window is dropped. */
  messageId?: string;
}

export type BulkItem<Document> = { routing?: string } & (
  | { op: 'index' | 'create'; id?: string; document: Document }
  | { op: 'update'; id: string; changes: Partial<Document>; upsert?: boolean }
  | { op: 'delete'; id: string }
);

/** The message is in the inbox, and will be applied or rejected. */
export interface Receipt {
  sequence: number;
  duplicate: boolean;
}

type ItemOptions = PublishOptions & { routing?: string };

/** Ends the subject of a bulk whose index cannot. Its action lines name the index. */
const ANY_INDEX = '_';

/** A header's value is one line, and loses the white space at its ends. */
const fitsHeader = (text = 'absent'): boolean => /^\S(.*\S)?$/.test(text);

function bodyOf<Document>(item: BulkItem<Document>): string {
  if (item.op === 'delete') return '';
  return encode(item.op === 'update' ? { doc: item.changes, doc_as_upsert: item.upsert } : item.document);
}

/** The NATS client says no more than "503", both for a full inbox and for none. */
function explain(error: NatsError): never {
  if (error.api_error)
    throw new Error(`the inbox refused the message: ${error.api_error.description}`, { cause: error });
  if (error.code !== ErrorCode.NoResponders) throw error;
  throw new Error('this NATS server has no inbox; Annal creates it when it first starts', { cause: error });
}

/** Publishes writes to the inbox, in the order of the calls. It connects on first use. */
export class AnnalProducer {
  private connecting?: Promise<NatsConnection>;
  private readonly underWay = new Set<Promise<unknown>>();

  constructor(private readonly options: ProducerOptions) {}

  /** Without an id, Annal makes one. */
  index<Document extends object>(
    index: string,
    document: Document,
    options: ItemOptions & { id?: string } = {},
  ): Promise<Receipt> {
    const { id, routing } = options;
    return this.one(index, { op: id === undefined ? 'create' : 'index', id, routing, document }, options);
  }

  /** The message is rejected if the id exists. */
  create<Document extends object>(
    index: string,
    id: string,
    document: Document,
    options: ItemOptions = {},
  ): Promise<Receipt> {
    return this.one(index, { op: 'create', id, routing: options.routing, document }, options);
  }

  update<Document extends object>(
    index: string,
    id: string,
    changes: Partial<Document>,
    options: ItemOptions & { upsert?: boolean } = {},
  ): Promise<Receipt> {
    return this.one(
      index,
      { op: 'update', id, routing: options.routing, changes, upsert: options.upsert },
      options,
    );
  }

  delete(index: string, id: string, options: ItemOptions = {}): Promise<Receipt> {
    return this.one(index, { op: 'delete', id, routing: options.routing }, options);
  }

  /** Many writes in one message, which is far faster: the server syncs its disk for each message. */
  bulk<Document extends object>(
    index: string,
    items: readonly BulkItem<Document>[],
    options: PublishOptions = {},
  ): Promise<Receipt> {
    const named = isSubjectPart(index) ? undefined : index;
    const lines = items.map((item) => {
      const action = encode({ [item.op]: { _index: named, _id: item.id, routing: item.routing } });
      return item.op === 'delete' ? `${action}\n` : `${action}\n${bodyOf(item)}\n`;
    });
    return this.publish(
      INBOX_SUBJECTS.bulk + (named === undefined ? index : ANY_INDEX),
      lines.join(''),
      options,
    );
  }

  /** Waits for the publishes that are under way. `AnnalModule` calls it at shutdown. */
  async close(): Promise<void> {
    await Promise.allSettled(this.underWay);
    const connection = await this.connecting?.catch(() => undefined);
    this.connecting = undefined;
    await connection?.close();
  }

  private one<Document extends object>(
    index: string,
    item: BulkItem<Document>,
    options: PublishOptions,
  ): Promise<Receipt> {
    const { op, id, routing } = item;
    if (!isSubjectPart(index) || !fitsHeader(id) || !fitsHeader(routing))
      return this.bulk(index, [item], options);
    const fields = { [INBOX_HEADERS.op]: op, [INBOX_HEADERS.id]: id, [INBOX_HEADERS.routing]: routing };
    return this.publish(INBOX_SUBJECTS.index + index, bodyOf(item), options, fields);
  }

  private async publish(
    subject: string,
    body: string,
    { actor = this.options.actor, reason, messageId }: PublishOptions,
    own: Record<string, string | undefined> = {},
  ): Promise<Receipt> {
    const fields = headers();
    for (const [name, value] of Object.entries({
      ...own,
      [INBOX_HEADERS.actor]: actor,
      [INBOX_HEADERS.reason]: reason,
    })) {
      if (value !== undefined) fields.set(name, value);
    }
    const publishing = this.connection().then((connection) =>
      connection.jetstream().publish(subject, body, { headers: fields, msgID: messageId }),
    );
    this.underWay.add(publishing);
    const { seq, duplicate } = await publishing
      .catch(explain)
      .finally(() => this.underWay.delete(publishing));
    return { sequence: seq, duplicate };
  }

  private connection(): Promise<NatsConnection> {
    const { nats } = this.options;
    if (nats === undefined) throw new Error('to publish, give Annal the option [nats]');
    const options = { maxReconnectAttempts: -1, ...(typeof nats === 'string' ? parseNatsUrl(nats) : nats) };
    return (this.connecting ??= connect(options).catch((error: unknown) => {
      this.connecting = undefined;
      throw error;
    }));
  }
}
