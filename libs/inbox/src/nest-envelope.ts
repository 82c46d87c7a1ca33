/// <reference lib="es2024.string" />
import { AnnalError, isAnnalError } from '#errors';
import { parseSource, type SourceValue, stringifyJson } from '#json';

const ENVELOPE_START = /^\s*\{\s*"(?:pattern|data)"\s*:/;
const ENVELOPE_KEYS = ['pattern', 'data', 'id'];

/** A string stands for the text itself, which is how a sender keeps digits that a double would lose. */
const textOf = (value: SourceValue): string => (typeof value === 'string' ? value : stringifyJson(value));

/**
 * Takes a body out of the `{"pattern", "data"}` in which Nest's `ClientProxy` sends it. It counts as that only if the
 * pattern is the message's own subject. For a bulk, an array stands for its lines.
 */
export function unwrapEnvelope(text: string, subject: string, isBulk: boolean): string {
  const data = dataOf(text, subject);
  if (data === undefined) return text;
  const body = isBulk && Array.isArray(data) ? data.map(textOf).join('\n') : textOf(data);
  // An escape in the envelope can give what no bytes can, and the log would not keep it as it was checked.
  if (body.isWellFormed()) return body;
  throw new AnnalError('parse_exception', 'the text in [data] has half of a surrogate pair');
}

function dataOf(text: string, subject: string): SourceValue | undefined {
  if (!ENVELOPE_START.test(text) || !text.includes('"pattern"')) return undefined;
  try {
    const envelope = parseSource(text) as Map<string, SourceValue>;
    const isEnvelope = [...envelope.keys()].every((key) => ENVELOPE_KEYS.includes(key));
    return isEnvelope && envelope.get('pattern') === subject ? (envelope.get('data') ?? '') : undefined;
  } catch (error) {
    if (isAnnalError(error)) return undefined;
    throw error;
  }
}
