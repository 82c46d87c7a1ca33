import { headers, type MsgHdrs, type StoredMsg } from 'nats';
import type { ErrorDescription } from '#errors';
import {
  INBOX_HEADERS,
  INBOX_SUBJECTS,
  type InboxMessage,
  isRejectionHeader,
  isSubjectPart,
  type RejectedMessage,
  type Rejection,
} from '#events';

const { error: ERROR, original: ORIGINAL } = INBOX_HEADERS;
const SUBJECT = `${ORIGINAL}Subject`;
const TIME = `${ORIGINAL}Time`;
const INBOX = `${ORIGINAL}Inbox`;
const SEQUENCE = `${ORIGINAL}Sequence`;
const DROPPED = `${ORIGINAL}Headers-Dropped`;

/** Bytes of a producer's headers that are kept. NATS stores 64 KiB of them, and the error needs its share. */
const MAX_KEPT_HEADER_BYTES = 24 * 1024;
/** No index has a longer name, and a long subject could pass the server's limit on a protocol line. */
const MAX_NAME_BYTES = 255;
/** Ends the subject of a message whose own subject does not end in a usable name. */
const NO_NAME = '_';

export function rejectedSubject(name: string): string {
  const fits = isSubjectPart(name) && Buffer.byteLength(name) <= MAX_NAME_BYTES;
  return INBOX_SUBJECTS.rejected + (fits ? name : NO_NAME);
}

export function encodeRejection(
  identity: string,
  { message, error }: Rejection,
): { subject: string; headers: MsgHdrs } {
  const fields = producerHeadersOf(message);
  fields.set(ERROR, JSON.stringify(error));
  fields.set(SUBJECT, message.subject);
  fields.set(TIME, new Date(message.time).toISOString());
  fields.set(INBOX, identity);
  fields.set(SEQUENCE, String(message.sequence));
  return { subject: rejectedSubject(message.subject.split('.').slice(2).join('.')), headers: fields };
}

/** The server would act on a `Nats-` header once more, so those are renamed. */
function producerHeadersOf(message: InboxMessage): MsgHdrs {
  const fields = headers();
  let room = MAX_KEPT_HEADER_BYTES;
  let dropped = message.headers === undefined;
  for (const [name, values] of message.headers ?? []) {
    if (isRejectionHeader(name)) continue;
    const keptName = /^nats-/i.test(name) ? ORIGINAL + name : name;
    for (const value of values) {
      const bytes = Buffer.byteLength(`${keptName}: ${value}\r\n`);
      if (bytes > room) dropped = true;
      else {
        room -= bytes;
        fields.append(keptName, value);
      }
    }
  }
  if (dropped) fields.set(DROPPED, 'true');
  return fields;
}

/** The sequence that a rejected message had in this inbox, or 0 if it came through another. */
export function inboxSequenceOf({ header }: StoredMsg, identity: string): number {
  return header.get(INBOX) === identity ? Number(header.get(SEQUENCE)) : 0;
}

export function decodeRejection({ seq, time, header, data }: StoredMsg): RejectedMessage {
  const original = [...header].flatMap(([name, values]): [string, string[]][] => {
    const renamed = name.toLowerCase().startsWith(`${ORIGINAL}nats-`.toLowerCase());
    if (renamed) return [[name.slice(ORIGINAL.length), values]];
    return name !== DROPPED && (isRejectionHeader(name) || name.startsWith('Nats-')) ? [] : [[name, values]];
  });
  return {
    position: seq,
    rejectedAt: time.getTime(),
    error: JSON.parse(header.get(ERROR)) as ErrorDescription,
    message: {
      sequence: Number(header.get(SEQUENCE)),
      subject: header.get(SUBJECT),
      time: Date.parse(header.get(TIME)),
      headers: original,
      body: data,
    },
  };
}
