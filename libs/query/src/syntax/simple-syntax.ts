import { MATCH_ALL } from '../compound/all-or-none';
import { BooleanQuery } from '../compound/boolean-query';
import { checkClauseCount } from '../limits';
import { MAX_EDITS } from '../patterns/fuzzy-pattern';
import type { Query } from '../query';
import { checkDepth } from '../query-parser';
import type { ClauseBuilder } from './clause-builder';

export const SIMPLE_FLAGS = [
  'AND',
  'OR',
  'NOT',
  'PREFIX',
  'PHRASE',
  'PRECEDENCE',
  'ESCAPE',
  'WHITESPACE',
  'FUZZY',
  'NEAR',
] as const;
export type SimpleFlag = (typeof SIMPLE_FLAGS)[number];

type Operator = 'and' | 'or';

/** The flag that makes each sign special. */
const FLAG_OF_SIGN = new Map<string, SimpleFlag>([
  ['+', 'AND'],
  ['|', 'OR'],
  ['"', 'PHRASE'],
  ['(', 'PRECEDENCE'],
  [')', 'PRECEDENCE'],
  ...[...' \t\n\r'].map((space) => [space, 'WHITESPACE'] as const),
]);

export interface SimpleOptions {
  build: ClauseBuilder;
  flags: ReadonlySet<SimpleFlag>;
  operator: Operator;
}

/** Reads the syntax of `simple_query_string`, in which nothing is an error. Operators bind from left to right. */
export class SimpleSyntax {
  private at = 0;
  private clauses: Query[] = [];
  /** What joins `clauses`, and what the text has named to join the next clause to them. */
  private joinedBy?: Operator;
  private pending?: Operator;
  private negated = false;

  constructor(
    private readonly text: string,
    private readonly options: SimpleOptions,
    private depth = 0,
  ) {
    checkDepth(depth);
  }

  parse(): Query | undefined {
    while (this.at < this.text.length) {
      if (this.is('-', 'NOT')) {
        this.negated = !this.negated;
        this.at++;
        continue;
      }
      this.readPiece();
      this.negated = false;
    }
    return this.joined();
  }

  private readPiece(): void {
    if (this.is('(', 'PRECEDENCE')) return this.readGroup();
    if (this.is('"', 'PHRASE')) return this.readPhrase();
    if (!this.endsWord()) return this.readWord();
    if (this.clauses.length > 0 && this.is('+', 'AND')) this.pending ??= 'and';
    if (this.clauses.length > 0 && this.is('|', 'OR')) this.pending ??= 'or';
    this.at++;
  }

  private readGroup(): void {
    const inner = this.takeEnclosed(')', '(');
    if (inner) this.add(new SimpleSyntax(inner, this.options, this.depth + 1).parse());
  }

  private readPhrase(): void {
    const inner = this.takeEnclosed('"');
    if (!inner) return;
    const phrase = this.options.flags.has('ESCAPE') ? inner.replace(/\\([^])/g, '$1') : inner;
    const slop = this.is('~', 'NEAR') && this.at + 1 < this.text.length ? this.takeNumber() : 0;
    this.add(this.options.build.phrase(undefined, phrase, slop));
  }

  private readWord(): void {
    const { build } = this.options;
    let word = '';
    let isPrefix = false;
    for (; this.at < this.text.length && !this.endsWord(); this.at++) {
      if (word !== '' && this.is('~', 'FUZZY')) {
        const edits = Math.min(this.takeNumber(), MAX_EDITS);
        return this.add(
          edits === 0 ? build.words(undefined, word) : build.fuzzy(undefined, word, () => edits),
        );
      }
      isPrefix = word !== '' && this.is('*', 'PREFIX');
      if (this.is('\\', 'ESCAPE')) this.at++;
      word += this.text[this.at] ?? '';
    }
    if (word !== '')
      this.add(isPrefix ? build.prefix(undefined, word.slice(0, -1)) : build.words(undefined, word));
  }

  /** Takes what stands between the sign here and its partner. A sign with no partner is passed over. */
  private takeEnclosed(closing: string, opening?: string): string | undefined {
    const start = ++this.at;
    let open = 1;
    for (let at = start; at < this.text.length; at++) {
      const sign = this.text[at];
      if (sign === '\\' && this.options.flags.has('ESCAPE')) at++;
      else if (sign === opening) checkDepth(++open);
      else if (sign === closing && --open === 0) {
        this.at = at + 1;
        if (at === start) this.pending = undefined;
        return this.text.slice(start, at);
      }
    }
    return undefined;
  }

  /** Takes a `~` and what follows it. No number means the most edits, and a bad one none. */
  private takeNumber(): number {
    const start = ++this.at;
    while (this.at < this.text.length && !this.endsWord()) this.at++;
    const digits = this.text.slice(start, this.at);
    if (digits === '') return MAX_EDITS;
    return /^\d{1,9}$/.test(digits) ? Number(digits) : 0;
  }

  private add(query: Query | undefined): void {
    if (!query) return;
    const operator = this.pending ?? this.options.operator;
    if (this.clauses.length > 1 && operator !== this.joinedBy) {
      checkDepth(++this.depth);
      this.clauses = [this.join()];
    }
    this.clauses.push(this.negated ? new BooleanQuery({ mustNot: [query], should: [MATCH_ALL] }) : query);
    checkClauseCount(this.clauses.length);
    this.joinedBy = operator;
    this.pending = undefined;
  }

  private joined(): Query | undefined {
    return this.clauses.length > 1 ? this.join() : this.clauses[0];
  }

  private join(): Query {
    return new BooleanQuery(this.joinedBy === 'and' ? { must: this.clauses } : { should: this.clauses });
  }

  private endsWord(): boolean {
    const flag = FLAG_OF_SIGN.get(this.text[this.at]);
    return flag !== undefined && this.options.flags.has(flag);
  }

  private is(sign: string, flag: SimpleFlag): boolean {
    return this.text[this.at] === sign && this.options.flags.has(flag);
  }
}
