import {
  ACTIONS,
  type Attribution,
  checkAttribution,
  choiceOf,
  deriveId,
  type Instructions,
  isUpdateBody,
  longOf,
  type Operation,
  parseBulk,
  toOperation,
  VERSION_TYPES,
} from '#bulk';
import { charsetOf, decodeText, decompress, encodingOf, memoryOfBody } from '#encoding';
import { AnnalError, type ErrorDescription, illegalArgument } from '#errors';
import { INBOX_HEADERS, INBOX_SUBJECTS, type InboxMessage } from '#events';
import { parseSource } from '#json';
import { formatByteSize } from '#notation';
import { type MessageHeaders, readHeaders } from './message-headers';
import { unwrapEnvelope } from './nest-envelope';

/** Bytes of a body after decompression. The controller holds it whole, with its writes. */
const MAX_BODY_BYTES = 32 * 1024 * 1024;
/**
 * Bytes of memory that a body is estimated to take. One that ran the process out of memory would do so again at each
 * start. It is no share of the heap, since a message must read the same to every controller.
 */
const MAX_BODY_MEMORY = 128 * 1024 * 1024;
/** Names that one batch, and so one message, may write to. Each is recorded, and the record must fit a message. */
export const MAX_TARGETS = 200;
/** Characters of such a name. An index's is shorter, but date math takes room. */
const MAX_TARGET_LENGTH = 512;

/** A message as the writes that it asks for. The same message always reads the same. */
export interface Order {
  message: InboxMessage;
  isBulk: boolean;
  operations: Operation[];
  /** Why the message cannot be read at all. It then has no operations. */
  error?: ErrorDescription;
  /** Bytes of memory that it is estimated to take. */
  weight: number;
  /** Whether it has a `Nats-Msg-Id`. */
  deduplicated: boolean;
}

/** Never throws. Only a compressed message needs waiting for. */
export function readMessage(message: InboxMessage): Order | Promise<Order> {
  const isBulk = message.subject.startsWith(INBOX_SUBJECTS.bulk);
  const order: Order = { message, isBulk, operations: [], error: undefined, weight: 0, deduplicated: false };
  const fail = (error: unknown): Order => ({ ...order, error: AnnalError.describe(error) });
  try {
    const headers = readHeaders(message);
    order.deduplicated = headers.messageId !== undefined;
    const body = Buffer.from(message.body.buffer, message.body.byteOffset, message.body.length);
    const encoding = encodingOf(body, headers.encoding);
    if (encoding === undefined) return fillIn(order, headers, body);
    return decompress(body, encoding, MAX_BODY_BYTES)
      .then((bytes) => fillIn(order, headers, bytes))
      .catch(fail);
  } catch (error) {
    return fail(error);
  }
}

function fillIn(order: Order, headers: MessageHeaders, body: Buffer): Order {
  const { subject, time, sequence } = order.message;
  const weight = weightOf(body);
  const charset = headers.contentType === undefined ? undefined : charsetOf(headers.contentType);
  const text = unwrapEnvelope(decodeText(body, charset), subject, order.isBulk);
  let idsMade = 0;
  const instructions: Instructions = {
    index: subject.slice((order.isBulk ? INBOX_SUBJECTS.bulk : INBOX_SUBJECTS.index).length),
    routing: headers.routing,
    newId: () => deriveId(time, sequence, idsMade++),
  };
  const operations = (order.isBulk ? readBulk : readDocument)(text, instructions, headers);
  const { actor, reason } = attributionOf(headers);
  for (const { target, write } of operations) {
    if (target.length > MAX_TARGET_LENGTH)
      throw illegalArgument(`an index name has ${target.length} characters`);
    write.actor = actor;
    write.reason = reason;
  }
  order.operations = operations;
  order.weight = weight;
  return order;
}

function weightOf(body: Buffer): number {
  const weight = memoryOfBody(body);
  if (weight <= MAX_BODY_MEMORY) return weight;
  throw new AnnalError(
    'content_too_long_exception',
    `the body would take ${formatByteSize(weight)} of memory, which is over the limit of ` +
      `${formatByteSize(MAX_BODY_MEMORY)}; send it in parts`,
  );
}

function attributionOf({ actor, reason }: MessageHeaders): Attribution {
  return {
    actor: actor ? checkAttribution(actor, INBOX_HEADERS.actor) : undefined,
    reason: reason ? checkAttribution(reason, INBOX_HEADERS.reason) : undefined,
  };
}

function readBulk(text: string, instructions: Instructions, headers: MessageHeaders): Operation[] {
  const misplaced = (['id', 'op', 'version', 'versionType'] as const).find((field) => field in headers);
  if (misplaced)
    throw illegalArgument(`a bulk takes no [${INBOX_HEADERS[misplaced]}]; say it in the action lines`);
  const operations = parseBulk(text, instructions);
  const targets = new Set(operations.map(({ target }) => target)).size;
  if (targets <= MAX_TARGETS) return operations;
  throw illegalArgument(
    `the bulk names ${targets} indices, and the limit is ${MAX_TARGETS}; send it in parts`,
  );
}

function readDocument(text: string, instructions: Instructions, headers: MessageHeaders): Operation[] {
  const { id, op, version, versionType } = headers;
  // Without an id it is a create, which a data stream takes too.
  const usual = id === undefined ? 'create' : 'index';
  const action = op === undefined ? usual : choiceOf(op.toLowerCase(), INBOX_HEADERS.op, ACTIONS);
  if (id === undefined && (action === 'update' || action === 'delete')) {
    throw illegalArgument(`[${action}] needs the header [${INBOX_HEADERS.id}]`);
  }
  instructions.id = id;
  if (version !== undefined) instructions.version = longOf(version, INBOX_HEADERS.version);
  if (version !== undefined || versionType !== undefined) {
    instructions.version_type = choiceOf(versionType ?? 'external', INBOX_HEADERS.versionType, VERSION_TYPES);
  }
  return [toOperation(action, instructions, action === 'update' ? updateBodyOf(text) : text)];
}

/** The body of an update is the changed fields, or what `_update` takes. */
function updateBodyOf(text: string): string {
  const body = parseSource(text);
  return body instanceof Map && isUpdateBody(body) ? text : `{"doc":${text}}`;
}
