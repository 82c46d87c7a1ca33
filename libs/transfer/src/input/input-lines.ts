import { decodeStream } from '#encoding';
import { illegalArgument } from '#errors';
import type { Input } from './input';
import { withNewlines } from './input-text';
import { unpacked } from './unpacking';

/** NATS allows no larger message, so no event is longer. */
const MAX_LINE_CHARACTERS = 64 * 1024 * 1024;

/** The lines of a text however it was saved, without their line ends, some at a time. */
export async function* linesOfInput(input: Input): AsyncIterable<string[]> {
  let unfinished = '';
  for await (const piece of withNewlines(decodeStream(unpacked(input.read())))) {
    const lines = piece.split('\n');
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop()!;
    if (unfinished.length > MAX_LINE_CHARACTERS)
      throw illegalArgument(`${input.name} has a line of more than ${MAX_LINE_CHARACTERS} characters`);
    yield lines;
  }
  if (unfinished !== '') yield [unfinished];
}
