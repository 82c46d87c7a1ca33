import { badInput } from '../operation';

/** Characters in one record: twice the largest document that a server takes, to allow for indentation. */
export const MAX_RECORD_LENGTH = 16 * 1024 * 1024;

/** The text of one top-level object, not yet checked. */
export interface JsonRecord {
  line: number;
  text: string;
}

/** Finds where objects begin and end, whether they stand a line each, over many lines, or in an array. */
class RecordSplitter {
  private line = 1;
  /** The line on which an array of records opened, while it is open. */
  private arrayLine?: number;
  private skippingLine = false;

  private record?: JsonRecord;
  private depth = 0;
  private inString = false;
  private escaped = false;
  private lastToken = '';

  *split(text: string): Iterable<JsonRecord> {
    for (let at = 0; at < text.length;) {
      if (!this.record) at = this.skipToRecord(text, at);
      if (!this.record) return;
      const end = this.scanRecord(text, at);
      const record = this.record;
      record.text += text.slice(at, end);
      if (record.text.length > MAX_RECORD_LENGTH) {
        throw badInput(record.line, `the record is longer than the limit of ${MAX_RECORD_LENGTH} characters`);
      }
      if (end === undefined) return;
      this.record = undefined;
      yield record;
      at = end;
    }
  }

  finish(): void {
    if (this.record) throw badInput(this.record.line, 'the input ends inside this record; it is cut short');
    if (this.arrayLine !== undefined) {
      throw badInput(
        this.line,
        `the array that opens on line ${this.arrayLine} never closes; it is cut short`,
      );
    }
  }

  private skipToRecord(text: string, from: number): number {
    for (let at = from; at < text.length; at++) {
      const character = text[at];
      if (character === '\n') {
        this.line++;
        this.skippingLine = false;
      } else if (character === '{' && !this.skippingLine) {
        this.record = { line: this.line, text: '' };
        return at;
      } else if (!this.skippingLine) {
        this.passBetweenRecords(character, text.slice(at, at + 2));
      }
    }
    return text.length;
  }

  private passBetweenRecords(character: string, pair: string): void {
    // A byte-order mark is white space here, as it stands between files that were joined.
    if (character === ',' || /\s/.test(character)) return;
    if ('//'.startsWith(pair) || '``'.startsWith(pair)) this.skippingLine = true;
    else if (character === '[' && this.arrayLine === undefined) this.arrayLine = this.line;
    else if (character === ']' && this.arrayLine !== undefined) this.arrayLine = undefined;
    else
      throw badInput(
        this.line,
        `a document must be a JSON object, but here stands ${JSON.stringify(character)}`,
      );
  }

  /**
   * Where the record ends, if it does in this text. One that is plainly broken ends early, so that the parser
   * blames its line and not the end of the input.
   */
  private scanRecord(text: string, from: number): number | undefined {
    for (let at = from; at < text.length; at++) {
      const character = text[at];
      if (this.inString) {
        if (character === '\n') return at;
        if (this.escaped) this.escaped = false;
        else if (character === '\\') this.escaped = true;
        else if (character === '"') this.inString = false;
      } else if (character === '\n') {
        this.line++;
      } else if (character > ' ') {
        if (character === '{' && this.depth > 0 && !':,['.includes(this.lastToken)) return at;
        if (character === '"') this.inString = true;
        else if (character === '{') this.depth++;
        else if (character === '}' && --this.depth === 0) return at + 1;
        this.lastToken = character;
      }
    }
    return undefined;
  }
}

/** The records of NDJSON, pretty-printed objects or JSON arrays, without ever holding more than one. */
export async function* jsonRecords(texts: AsyncIterable<string>): AsyncIterable<JsonRecord> {
  const splitter = new RecordSplitter();
  for await (const text of texts) yield* splitter.split(text);
  splitter.finish();
}
