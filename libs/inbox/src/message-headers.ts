import { illegalArgument } from '#errors';
import { INBOX_HEADERS, type InboxMessage, isRejectionHeader } from '#events';
import { suggest } from '#notation';

const { error: _error, original: _original, ...INSTRUCTIONS } = INBOX_HEADERS;
const NAMES = {
  ...INSTRUCTIONS,
  encoding: 'Content-Encoding',
  contentType: 'Content-Type',
  messageId: 'Nats-Msg-Id',
};

export type MessageHeaders = { -readonly [Field in keyof typeof NAMES]?: string };

const FIELDS = new Map(
  Object.entries(NAMES).map(([field, name]) => [name.toLowerCase(), field as keyof MessageHeaders]),
);
/** What the NATS client puts in the place of bytes that are not UTF-8. */
const REPLACEMENT_CHARACTER = '\uFFFD';

/** The headers that mean something to Annal, whatever the case of their names. */
export function readHeaders({ headers }: InboxMessage): MessageHeaders {
  if (!headers) throw illegalArgument('the headers are malformed; a name is printable ASCII with no space');
  const found: MessageHeaders = {};
  for (const [name, values] of headers) {
    const field = FIELDS.get(name.toLowerCase());
    if (!field) refuseIfMisspelt(name);
    else if (field === 'messageId') found.messageId = values[0];
    else found[field] = soleValue(name, values, found[field]);
  }
  return found;
}

function soleValue(name: string, values: string[], earlier: string | undefined): string {
  const [value] = values;
  if ((earlier ?? value) !== value || values.some((other) => other !== value)) {
    throw illegalArgument(`the header [${name}] has more than one value`);
  }
  if (value.includes(REPLACEMENT_CHARACTER)) throw illegalArgument(`the header [${name}] is not valid UTF-8`);
  return value;
}

/** A rejected message can be published again with the headers that its rejection added. */
function refuseIfMisspelt(name: string): void {
  if (!/^(x-)?annal-/i.test(name) || isRejectionHeader(name)) return;
  throw illegalArgument(`unknown header [${name}]${suggest(name, Object.values(INSTRUCTIONS))}`);
}
