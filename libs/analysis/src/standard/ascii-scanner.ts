import type { AsciiTokens } from '../analyzer';

/** Characters. A longer text goes the general way, so that the scratch space stays small. */
const MAX_TEXT_LENGTH = 128 * 1024;
/** What `AsciiTokens` promises. A character that does not fit stops the writing, and must not pass for the end. */
const SPARE_BYTES = 8;

const LETTER = 1;
const DIGIT = 2;
const UNDERSCORE = 4;
const KINDS = asciiTable([/[a-z]/i, LETTER], [/[0-9]/, DIGIT], [/_/, UNDERSCORE]);
/** Between which kinds a punctuation mark stays inside the token. */
const JOINS = asciiTable([/[.']/, LETTER | DIGIT], [/:/, LETTER], [/[,;]/, DIGIT]);
const LOWER_CASE = KINDS.map((kind, code) => (kind === LETTER ? code | 0x20 : code));

const bytes = Buffer.alloc(MAX_TEXT_LENGTH + SPARE_BYTES);
const bounds = new Int32Array(MAX_TEXT_LENGTH + 1);
const tokens: AsciiTokens = { bytes: new DataView(bytes.buffer), bounds, count: 0 };

/** The lowercased words of UAX #29, if the text is ASCII and has no word longer than `maxTokenLength`. */
export function scanAscii(text: string, maxTokenLength: number): AsciiTokens | undefined {
  const { length } = text;
  if (length > MAX_TEXT_LENGTH || bytes.write(text) !== length) return undefined;
  bytes[length] = 0;
  let count = 0;
  for (let at = 0; at < length; at++) {
    let previous = KINDS[bytes[at]];
    if (previous === 0) continue;
    const start = at;
    let kinds = previous;
    for (; ; at++) {
      const code = bytes[at];
      const kind = KINDS[code];
      if (kind !== 0) {
        bytes[at] = LOWER_CASE[code];
        previous = kind;
        kinds |= kind;
      } else if (at === length || (JOINS[code] & previous & KINDS[bytes[at + 1]]) === 0) {
        break;
      }
    }
    if (kinds === UNDERSCORE) continue;
    if (at - start > maxTokenLength) return undefined;
    bounds[2 * count] = start;
    bounds[2 * count++ + 1] = at;
  }
  tokens.count = count;
  return tokens;
}

function asciiTable(...entries: [RegExp, number][]): Uint8Array {
  return Uint8Array.from({ length: 128 }, (_, code) => {
    return entries.find(([pattern]) => pattern.test(String.fromCharCode(code)))?.[1] ?? 0;
  });
}
