import { decodeStream } from '#encoding';
import { AnnalError, isAnnalError } from '#errors';

/** The text of unpacked bytes, with every kind of line end as `\n`. */
export async function* textOf(bytes: AsyncIterable<Buffer>, encoding?: string): AsyncIterable<string> {
  try {
    yield* withNewlines(decodeStream(bytes, encoding));
  } catch (error) {
    if (!isAnnalError(error, 'parse_exception')) throw error;
    throw new AnnalError(error.type, `${error.message}, or name its encoding, as in --encoding windows-1252`);
  }
}

export async function* withNewlines(pieces: AsyncIterable<string>): AsyncIterable<string> {
  let afterReturn = false;
  for await (const piece of pieces) {
    if (piece === '') continue;
    const text: string = afterReturn && piece.startsWith('\n') ? piece.slice(1) : piece;
    afterReturn = piece.endsWith('\r');
    yield text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
  }
}
