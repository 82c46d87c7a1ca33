import { isUtf8 } from 'node:buffer';
import { AnnalError } from '#errors';
import { decoderFor } from './decoders';
import { detectUnicode } from './detection';

/** The text up to the first bytes that are not valid in an encoding, found by halving. */
export function validPrefix(bytes: Uint8Array, encoding: string): string {
  let text = '';
  let valid = 0;
  let invalid = bytes.length + 1;
  while (invalid - valid > 1) {
    const middle = (valid + invalid) >>> 1;
    try {
      text = decoderFor(encoding).decode(bytes.subarray(0, middle), { stream: true });
      valid = middle;
    } catch {
      invalid = middle;
    }
  }
  return text;
}

export function countNewlines(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

export function invalidText(line: number, encoding: string): AnnalError {
  return new AnnalError(
    'parse_exception',
    `line ${line} is not valid ${encoding.toUpperCase()}; save the text as UTF-8`,
  );
}

/**
 * Reads bytes as text, without a byte-order mark. The encoding is what the bytes prove, else `charset`, else
 * UTF-8. Bytes that are not valid in it are a `parse_exception` that names the line; none is ever replaced.
 */
export function decodeText(bytes: Buffer, charset = 'utf-8'): string {
  const detected = detectUnicode(bytes);
  if (!detected && /^utf-?8$/i.test(charset) && isUtf8(bytes)) return bytes.toString();

  const encoding = detected ?? charset;
  const decoder = decoderFor(encoding);
  try {
    return decoder.decode(bytes);
  } catch {
    throw invalidText(countNewlines(validPrefix(bytes, encoding)) + 1, decoder.encoding);
  }
}

/** The charset that a Content-Type names. */
export function charsetOf(contentType: string): string | undefined {
  return /;\s*charset="?([^";\s]+)/i.exec(contentType)?.[1];
}
