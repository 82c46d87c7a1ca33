import type { ErrorDescription } from '#errors';

/** Each is followed by the name of an index, alias or data stream. */
export const INBOX_SUBJECTS = {
  index: 'annal.index.',
  bulk: 'annal.bulk.',
  rejected: 'annal.rejected.',
} as const;

export const INBOX_HEADERS = {
  id: 'Annal-Id',
  op: 'Annal-Op',
  routing: 'Annal-Routing',
  version: 'Annal-Version',
  versionType: 'Annal-Version-Type',
  actor: 'Annal-Actor',
  reason: 'Annal-Reason',
  /** On a rejected message: its error, as JSON. */
  error: 'Annal-Error',
  /** On a rejected message, this begins the names of the headers that tell how it had arrived. */
  original: 'Annal-Original-',
} as const;

/** Whether a header is one of those that a rejection adds. */
export function isRejectionHeader(name: string): boolean {
  return name === INBOX_HEADERS.error || name.startsWith(INBOX_HEADERS.original);
}

/** Whether a name can end a subject. One with a space or a wildcard cannot, nor one that begins with a dot. */
export function isSubjectPart(name: string): boolean {
  return /^[^\s.*>]+(\.[^\s.*>]+)*$/.test(name);
}

/** What a producer published. */
export interface InboxMessage {
  sequence: number;
  subject: string;
  /** Epoch milliseconds at which the server stored it. */
  time: number;
  /** Each name as it was written, with its values. Undefined if the headers are malformed. */
  headers: Iterable<[string, string[]]> | undefined;
  body: Uint8Array;
}

export interface InboxLimits {
  /** Past this, a publish is refused. */
  maxBytes: number;
  /** For how long a repeated `Nats-Msg-Id` is dropped. */
  duplicateWindowMs: number;
}

export interface InboxState {
  identity: string;
  /** The sequences of its oldest and newest message. */
  first: number;
  last: number;
  bytes: number;
}

export interface InboxReader {
  /** Whether the inbox had further messages when the last ones were read. */
  readonly isBehind: boolean;
  /** The next messages in order, as many as are at hand. Gives none after `waitMs`, or once it is closed. */
  take(waitMs: number): Promise<InboxMessage[]>;
  close(): void;
}

export interface Rejection {
  message: InboxMessage;
  /** At most 24 KiB as JSON, since it travels in a header. */
  error: ErrorDescription;
}

export interface RejectedMessage extends Rejection {
  /** Its sequence in the rejected stream. */
  position: number;
  /** Epoch milliseconds. */
  rejectedAt: number;
}

export interface RejectedRequest {
  after: number;
  size: number;
  /** The name that ends the subject. Default: any. */
  index?: string;
}

export interface RejectedPage {
  /** Of all pages. */
  total: number;
  messages: RejectedMessage[];
}

/**
 * Where producers' messages wait to be applied, and where the refused ones are kept. Every method fails with
 * `log_unavailable_exception` while NATS is away.
 */
export abstract class Inbox {
  /**
   * Creates the streams or sets their limits. Gives the inbox's identity, which changes only if it is deleted and
   * made anew, and its sequences so start again.
   */
  abstract open(limits: InboxLimits): Promise<string>;

  /** Its `take` fails if the inbox is no longer the one with this identity. */
  abstract read(identity: string, afterSequence: number): InboxReader;

  /** Drops the messages up to a sequence, unless the inbox is no longer the one with this identity. */
  abstract release(identity: string, sequence: number): Promise<void>;

  abstract state(): Promise<InboxState>;

  /** Keeps refused messages, which must come in the inbox's order. One that it has kept before is passed over. */
  abstract reject(identity: string, rejections: readonly Rejection[]): Promise<void>;

  /** The inbox's sequence of the last message that was kept as refused, or 0. */
  abstract lastRejected(identity: string): Promise<number>;

  /** Oldest first. A page of large messages holds fewer than were asked for. */
  abstract rejected(request: RejectedRequest): Promise<RejectedPage>;

  /** Drops the rejected messages up to a position, and says how many those were. */
  abstract forgetRejected(position: number): Promise<number>;
}
