import { parseSource } from '#json';

const OPEN_BRACE = 0x7b;
const CLOSE_BRACE = 0x7d;
const NEWLINE = 0x0a;
const SPACE = 0x20;

/** Valid JSON never has `{` after `}`, so this is always the end of one object and the start of the next. */
const BOUNDARY = /\}(?=\s*$|[^\S\n]*\n\s*\{)/g;

/**
 * Cuts NDJSON into its objects without parsing them. It passes over blank lines, takes CRLF, and follows an
 * object that is spread over several lines. A line that is not valid JSON is given as it is.
 */
export class ObjectReader {
  private at = 0;
  /** The end of the boundary that was found last. Without it, each line of a text that has none would scan all the rest. */
  private boundary = 0;
  /** Whether a blank line comes before the next object. */
  afterBlankLine = false;

  constructor(private readonly text: string) {
    this.skipSpace(0);
  }

  get done(): boolean {
    return this.at >= this.text.length;
  }

  /** Where the next object begins. */
  get offset(): number {
    return this.at;
  }

  /** Whether the next object begins with a match of a sticky pattern. */
  nextMatches(pattern: RegExp): boolean {
    pattern.lastIndex = this.at;
    return pattern.test(this.text);
  }

  next(): string {
    const { text } = this;
    const start = this.at;
    const newline = text.indexOf('\n', start);
    let end = newline < 0 ? text.length : newline;
    while (text.charCodeAt(end - 1) <= SPACE && end > start + 1) end--;
    this.skipSpace(end);
    const closed = text.charCodeAt(end - 1) === CLOSE_BRACE && text.charCodeAt(this.at) === OPEN_BRACE;
    if (closed || this.done || text.charCodeAt(start) !== OPEN_BRACE) return text.slice(start, end);
    return this.spreadObject(start) ?? text.slice(start, end);
  }

  private spreadObject(start: number): string | undefined {
    if (this.boundary <= start) {
      BOUNDARY.lastIndex = start;
      this.boundary = BOUNDARY.test(this.text) ? BOUNDARY.lastIndex : Infinity;
    }
    if (this.boundary === Infinity) return undefined;
    const object = this.text.slice(start, this.boundary);
    try {
      parseSource(object);
    } catch {
      return undefined;
    }
    this.skipSpace(start + object.length);
    return object;
  }

  private skipSpace(from: number): void {
    let newlines = 0;
    for (this.at = from; this.at < this.text.length; this.at++) {
      const code = this.text.charCodeAt(this.at);
      if (code === NEWLINE) newlines++;
      else if (code !== SPACE && code !== 0x0d && code !== 0x09) break;
    }
    this.afterBlankLine = newlines > 1;
  }
}
