import { AnnalError } from '#errors';
import { RawNumber, type SourceObject, type SourceValue } from './source-value';

/** Levels of objects and arrays. Everything that walks a value recurses, so this bounds the stack. */
export const MAX_JSON_DEPTH = 500;

const QUOTE = 0x22;
const COMMA = 0x2c;
const ZERO = 0x30;
const COLON = 0x3a;
const OPEN_BRACKET = 0x5b;
const BACKSLASH = 0x5c;
const CLOSE_BRACKET = 0x5d;
const OPEN_BRACE = 0x7b;
const CLOSE_BRACE = 0x7d;
/** The characters of a string up to a quote, an escape or a control character. */
const PLAIN_RUN = /[ !#-[\]-\uffff]*/y;
/** Past this many characters, the call to the pattern pays for itself. */
const SHORT_STRING = 12;
/** A double holds every integer of so many digits. */
const MAX_SMALL_DIGITS = 15;
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;

/** Parses strict JSON without loss. Throws `json_parse_exception`, also for a repeated key. */
export function parseSource(text: string): SourceValue {
  return new Parser(text).document();
}

/** As `parseSource`, and gives the text too, less the whitespace between its tokens. */
export function readSource(text: string): { value: SourceValue; compact: string } {
  const parser = new Parser(text);
  const value = parser.document();
  return { value, compact: parser.compact() };
}

class Parser {
  private at = 0;
  /** The text before `keptUpTo`, less its whitespace. */
  private kept = '';
  private keptUpTo = 0;

  constructor(private readonly text: string) {}

  document(): SourceValue {
    const value = this.value(0);
    this.peek();
    if (this.at < this.text.length) throw this.unexpected('the end of the JSON');
    return value;
  }

  compact(): string {
    return this.keptUpTo === 0 ? this.text : this.kept + this.text.slice(this.keptUpTo);
  }

  private value(depth: number): SourceValue {
    switch (this.peek()) {
      case QUOTE:
        return this.string();
      case OPEN_BRACE:
        return this.object(this.deeper(depth));
      case OPEN_BRACKET:
        return this.array(this.deeper(depth));
      case 0x74:
        return this.literal('true', true);
      case 0x66:
        return this.literal('false', false);
      case 0x6e:
        return this.literal('null', null);
      default:
        return this.number();
    }
  }

  private object(depth: number): SourceObject {
    const object: SourceObject = new Map();
    this.at++;
    if (this.accept(CLOSE_BRACE)) return object;
    do {
      if (this.peek() !== QUOTE) throw this.unexpected('a field name in double quotes');
      const key = this.string();
      if (!this.accept(COLON)) throw this.unexpected("':'");
      const size = object.size;
      if (object.set(key, this.value(depth)).size === size) throw this.error(`Duplicate field '${key}'`);
    } while (this.accept(COMMA));
    if (!this.accept(CLOSE_BRACE)) throw this.unexpected("',' or '}'");
    return object;
  }

  private array(depth: number): SourceValue[] {
    const array: SourceValue[] = [];
    this.at++;
    if (this.accept(CLOSE_BRACKET)) return array;
    do array.push(this.value(depth));
    while (this.accept(COMMA));
    if (!this.accept(CLOSE_BRACKET)) throw this.unexpected("',' or ']'");
    return array;
  }

  private string(): string {
    const { text } = this;
    const start = this.at;
    let escaped = false;
    let end = start + 1;
    for (; end < text.length; end++) {
      const code = text.charCodeAt(end);
      if (code === QUOTE) {
        const value = escaped ? this.unescape(text.slice(start, end + 1)) : text.slice(start + 1, end);
        this.at = end + 1;
        return value;
      }
      if (code < 0x20) break;
      if (code === BACKSLASH) {
        escaped = true;
        end++;
      } else if (end - start > SHORT_STRING) {
        PLAIN_RUN.lastIndex = end;
        PLAIN_RUN.test(text);
        end = PLAIN_RUN.lastIndex - 1;
      }
    }
    this.at = end;
    throw this.unexpected('a closing quote (control characters in a string must be escaped)');
  }

  private unescape(quoted: string): string {
    try {
      return JSON.parse(quoted) as string;
    } catch {
      throw this.error('Invalid escape sequence in the string');
    }
  }

  private number(): number | RawNumber {
    return this.smallInteger() ?? this.anyNumber();
  }

  /** Most numbers are a few digits, which need no pattern and no text. */
  private smallInteger(): number | undefined {
    const { text } = this;
    const limit = Math.min(text.length, this.at + MAX_SMALL_DIGITS);
    let value = 0;
    for (let at = this.at; at < limit; at++) {
      const code = text.charCodeAt(at);
      if (code === COMMA || code === CLOSE_BRACE || code === CLOSE_BRACKET) {
        if (at === this.at) break;
        this.at = at;
        return value;
      }
      if (code < ZERO || code > ZERO + 9 || (value === 0 && at > this.at)) break;
      value = value * 10 + (code - ZERO);
    }
    return undefined;
  }

  private anyNumber(): number | RawNumber {
    NUMBER.lastIndex = this.at;
    if (!NUMBER.test(this.text)) throw this.unexpected('a value');
    const text = this.text.slice(this.at, NUMBER.lastIndex);
    this.at = NUMBER.lastIndex;
    const value = Number(text);
    return Math.abs(value) <= Number.MAX_SAFE_INTEGER && String(value) === text ? value : new RawNumber(text);
  }

  private literal<T>(word: string, value: T): T {
    if (!this.text.startsWith(word, this.at)) throw this.unexpected('a value');
    this.at += word.length;
    return value;
  }

  private deeper(depth: number): number {
    if (depth >= MAX_JSON_DEPTH)
      throw this.error(`JSON is nested deeper than the limit of ${MAX_JSON_DEPTH}`);
    return depth + 1;
  }

  private accept(code: number): boolean {
    if (this.peek() !== code) return false;
    this.at++;
    return true;
  }

  /** Skips whitespace and gives the next character's code, or -1 at the end. */
  private peek(): number {
    const { text } = this;
    const start = this.at;
    let code = -1;
    for (; this.at < text.length; this.at++) {
      const next = text.charCodeAt(this.at);
      if (next > 0x20 || (next !== 0x20 && next !== 0x0a && next !== 0x0d && next !== 0x09)) {
        code = next;
        break;
      }
    }
    if (this.at > start) {
      this.kept += text.slice(this.keptUpTo, start);
      this.keptUpTo = this.at;
    }
    return code;
  }

  private unexpected(expected: string): AnnalError {
    const found = this.at < this.text.length ? JSON.stringify(this.text[this.at]) : 'the end of the input';
    return this.error(`Expected ${expected} but found ${found}`);
  }

  private error(problem: string): AnnalError {
    const lines = this.text.slice(0, this.at).split('\n');
    const place = `line ${lines.length}, column ${lines[lines.length - 1].length + 1}`;
    return new AnnalError('json_parse_exception', `${problem} at ${place}`);
  }
}
