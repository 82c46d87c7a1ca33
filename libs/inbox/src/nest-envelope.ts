import { isAnnalError } from '#errors';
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
  if (!ENVELOPE_START.test(text) || !text.includes('"pattern"')) return text;
  try {
    const envelope = parseSource(text) as Map<string, SourceValue>;
    const isEnvelope = [...envelope.keys()].every((key) => ENVELOPE_KEYS.includes(key));
    if (!isEnvelope || envelope.get('pattern') !== subject) return text;
    const data = envelope.get('data') ?? '';
    return isBulk && Array.isArray(data) ? data.map(textOf).join('\n') : textOf(data);
  } catch (error) {
    if (isAnnalError(error)) return text;
    throw error;
  }
}
