import { type Decoder, decoderFor } from './decoders';
import { DETECTION_BYTES, detectUnicode } from './detection';
import { countNewlines, invalidText, validPrefix } from './text';

const CODE_UNIT_BYTES: Record<string, number> = {
  'utf-16le': 2,
  'utf-16be': 2,
  'utf-32le': 4,
  'utf-32be': 4,
};
/** Bytes in the longest character of any encoding. */
const CHARACTER_BYTES = 4;

/** The same bytes, with the first chunk made long enough to tell the encoding by. */
async function* withLongHead(chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  let head: Buffer | undefined = Buffer.alloc(0);
  for await (const chunk of chunks) {
    if (!head) {
      yield chunk;
      continue;
    }
    head = Buffer.concat([head, chunk]);
    // A whole line of 8-bit text is enough too, and its writer may be slow to send another.
    const isLine = head.length >= CHARACTER_BYTES && head.includes(0x0a) && !head.includes(0);
    if (head.length < DETECTION_BYTES && !isLine) continue;
    yield head;
    head = undefined;
  }
  if (head?.length) yield head;
}

/** The valid text at the start of a chunk, whose first character may have begun among the bytes before it. */
function salvage(before: Buffer, chunk: Buffer, offset: number, encoding: string): string {
  const unit = CODE_UNIT_BYTES[encoding] ?? 1;
  for (let start = 0; start <= before.length; start++) {
    if ((offset - before.length + start) % unit !== 0) continue;
    const lead = before.subarray(start);
    try {
      const alreadyGiven = decoderFor(encoding).decode(lead, { stream: true });
      return validPrefix(Buffer.concat([lead, chunk]), encoding).slice(alreadyGiven.length);
    } catch {
      // That was the middle of a character.
    }
  }
  return '';
}

/** As `decodeText`, a piece at a time. The text up to invalid bytes is given before they are refused. */
export async function* decodeStream(chunks: AsyncIterable<Buffer>, charset = 'utf-8'): AsyncIterable<string> {
  let decoder: Decoder | undefined;
  let before: Buffer = Buffer.alloc(0);
  let offset = 0;
  let line = 1;
  for await (const chunk of withLongHead(chunks)) {
    decoder ??= decoderFor(detectUnicode(chunk) ?? charset);
    let text: string;
    try {
      text = decoder.decode(chunk, { stream: true });
    } catch {
      text = salvage(before, chunk, offset, decoder.encoding);
      yield text;
      throw invalidText(line + countNewlines(text), decoder.encoding);
    }
    line += countNewlines(text);
    offset += chunk.length;
    before = Buffer.concat([before, chunk.subarray(-CHARACTER_BYTES)]).subarray(1 - CHARACTER_BYTES);
    yield text;
  }
  try {
    decoder?.decode();
  } catch {
    throw invalidText(line, decoder!.encoding);
  }
}
