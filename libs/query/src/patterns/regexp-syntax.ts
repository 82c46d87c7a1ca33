import { illegalArgument, type AnnalError } from '#errors';
import { MAX_QUERY_DEPTH } from '../limits';
import {
  otherLetters,
  rangesOfLetter,
  type Expression,
  type Expressions,
  type LetterRanges,
} from './expressions';
import { numberInterval } from './number-interval';

/** The optional operators, by the names that `flags` uses: `&`, `~`, `#`, `@` and `<1-9>`. */
export const REGEXP_OPERATORS = ['INTERSECTION', 'COMPLEMENT', 'EMPTY', 'ANYSTRING', 'INTERVAL'] as const;
export type RegexpOperator = (typeof REGEXP_OPERATORS)[number];

/** Since Lucene 10, `~` is a plain letter unless it is asked for by name. */
export const DEFAULT_REGEXP_OPERATORS = REGEXP_OPERATORS.filter((operator) => operator !== 'COMPLEMENT');

export interface RegexpOptions {
  operators: readonly RegexpOperator[];
  caseless: boolean;
}

const range = (first: string, last = first) => [first.charCodeAt(0), last.charCodeAt(0)] as const;
const SHORTHANDS = new Map<string, LetterRanges>([
  ['d', [range('0', '9')]],
  ['s', [range(' '), range('\t', '\n'), range('\r')]],
  ['w', [range('0', '9'), range('A', 'Z'), range('_'), range('a', 'z')]],
]);

/** Reads Lucene's regular expressions, which always match a whole term. Throws `illegal_argument_exception`. */
export class RegexpSyntax {
  private readonly letters: string[];
  private at = 0;
  private depth = 0;

  constructor(
    private readonly text: string,
    private readonly options: RegexpOptions,
    private readonly build: Expressions,
  ) {
    this.letters = [...text];
  }

  parse(): Expression {
    if (this.letters.length === 0) return this.build.empty;
    const expression = this.union();
    if (this.at < this.letters.length) throw this.error('a bracket closes that was not opened');
    return expression;
  }

  private union(): Expression {
    const parts = [this.intersection()];
    while (this.take('|')) parts.push(this.intersection());
    return this.build.either(parts);
  }

  private intersection(): Expression {
    const parts = [this.sequence()];
    while (this.take('&', 'INTERSECTION')) parts.push(this.sequence());
    return this.build.both(parts);
  }

  private sequence(): Expression {
    const parts = [this.repetition()];
    while (
      this.at < this.letters.length &&
      !this.sees(')') &&
      !this.sees('|') &&
      !this.sees('&', 'INTERSECTION')
    ) {
      parts.push(this.repetition());
    }
    return this.build.sequence(parts);
  }

  private repetition(): Expression {
    let expression = this.complement();
    for (;;) {
      if (this.take('?')) expression = this.build.repeat(expression, 0, 1);
      else if (this.take('*')) expression = this.build.repeat(expression, 0, Infinity);
      else if (this.take('+')) expression = this.build.repeat(expression, 1, Infinity);
      else if (this.take('{')) expression = this.counted(expression);
      else return expression;
    }
  }

  private counted(expression: Expression): Expression {
    const [, low, comma, high] = /^(\d{1,9})(,)?(\d{1,9})?$/.exec(this.until('}')) ?? [];
    const max = Number(high ?? (comma ? Infinity : low));
    if (!(Number(low) <= max)) throw this.error('a count must be as in {2}, {2,} or {2,5}');
    return this.build.repeat(expression, Number(low), max);
  }

  private complement(): Expression {
    let negated = false;
    while (this.take('~', 'COMPLEMENT')) negated = !negated;
    return negated ? this.build.not(this.atom()) : this.atom();
  }

  private atom(): Expression {
    if (this.take('[')) return this.letterClass();
    if (this.take('.')) return this.build.anyLetter;
    if (this.take('#', 'EMPTY')) return this.build.nothing;
    if (this.take('@', 'ANYSTRING')) return this.build.anything;
    if (this.take('"')) return this.build.literal(this.until('"'), this.options.caseless);
    if (this.take('<', 'INTERVAL')) return this.interval();
    if (this.take('(')) return this.take(')') ? this.build.empty : this.group();
    return this.build.letter(this.shorthand() ?? rangesOfLetter(this.letter(), this.options.caseless));
  }

  private group(): Expression {
    if (++this.depth > MAX_QUERY_DEPTH)
      throw this.error(`brackets are past the limit [max_query_depth] of ${MAX_QUERY_DEPTH}`);
    const expression = this.union();
    if (!this.take(')')) throw this.error('a bracket is not closed');
    this.depth--;
    return expression;
  }

  private interval(): Expression {
    const [, first, last] = /^(\d{1,10})-(\d{1,10})$/.exec(this.until('>')) ?? [];
    if (!last) throw this.error('an interval must be as in <1-100>');
    const [min, max] = [Number(first), Number(last)].sort((a, b) => a - b);
    return numberInterval(this.build, min, max, first.length === last.length ? first.length : undefined);
  }

  private letterClass(): Expression {
    const negated = this.take('^');
    const ranges: LetterRanges[] = [];
    do ranges.push(this.shorthand() ?? this.letterRange());
    while (!this.take(']'));
    return this.build.letter(negated ? otherLetters(ranges.flat()) : ranges.flat());
  }

  private letterRange(): LetterRanges {
    const letter = this.letter();
    if (!this.take('-')) return rangesOfLetter(letter, this.options.caseless);
    const [first, last] = [letter, this.letter()].map((end) => end.codePointAt(0) ?? 0);
    if (first > last) throw this.error('a range of letters runs backwards');
    return [[first, last]];
  }

  private shorthand(): LetterRanges | undefined {
    const name = this.letters[this.at + 1] ?? '';
    if (!this.sees('\\') || !/^[a-z]$/i.test(name)) return undefined;
    const ranges = SHORTHANDS.get(name.toLowerCase());
    if (!ranges) throw this.error(`there is no letter class \\${name}`);
    this.at += 2;
    return SHORTHANDS.has(name) ? ranges : otherLetters(ranges);
  }

  private letter(): string {
    this.take('\\');
    if (this.at === this.letters.length) throw this.error('it ends too soon');
    return this.letters[this.at++];
  }

  /** Takes the text up to a closing sign, and the sign. */
  private until(sign: string): string {
    const end = this.letters.indexOf(sign, this.at);
    if (end < 0) throw this.error(`a closing ${sign} is missing`);
    const text = this.letters.slice(this.at, end).join('');
    this.at = end + 1;
    return text;
  }

  private sees(sign: string, operator?: RegexpOperator): boolean {
    return this.letters[this.at] === sign && (!operator || this.options.operators.includes(operator));
  }

  private take(sign: string, operator?: RegexpOperator): boolean {
    const found = this.sees(sign, operator);
    if (found) this.at++;
    return found;
  }

  private error(problem: string): AnnalError {
    return illegalArgument(
      `cannot read the regular expression [${this.text}] at position ${this.at}: ${problem}`,
    );
  }
}
