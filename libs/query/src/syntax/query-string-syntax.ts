import type { RangeBounds } from '#mapping';
import { BooleanQuery, withoutPureNegation } from '../compound/boolean-query';
import { boosted } from '../compound/boost-query';
import { parseFuzziness } from '../patterns/fuzzy-pattern';
import type { Query } from '../query';
import { checkDepth } from '../query-parser';
import type { ClauseBuilder } from './clause-builder';
import { syntaxError, tokenize, unescape, type QueryToken, type TokenKind } from './query-string-tokens';

type Occurrence = 'must' | 'should' | 'mustNot';
type Clause = { query: Query; occurrence: Occurrence };

/** A word before one of these is not analysed together with the words before it. */
const BINDS_ITS_WORD: TokenKind[] = ['colon', 'tilde', 'boost', 'and', 'or'];

const RANGE_END = String.raw`("(?:[^"\\]|\\[^])+"|\S+)`;
const RANGE = new RegExp(String.raw`^${RANGE_END}\s+TO\s+${RANGE_END}$`);

/** Reads Lucene's classic query syntax. As there, `AND` and `OR` mark their neighbours and have no precedence. */
export class QueryStringSyntax {
  private readonly tokens: QueryToken[];
  private at = 0;
  private depth = 0;

  constructor(
    text: string,
    private readonly build: ClauseBuilder,
    private readonly operator: 'and' | 'or',
  ) {
    this.tokens = tokenize(text);
  }

  /** Gives no query if analysis leaves no terms. Throws `query_shard_exception`. */
  parse(defaultField?: string): Query | undefined {
    const query = this.group(defaultField);
    this.expect('end', 'a bracket closes that was not opened');
    return query;
  }

  private group(field: string | undefined): Query | undefined {
    const clauses: Clause[] = [];
    const start = this.at;
    let first: Query | undefined;
    do {
      const isFirst = this.at === start;
      const query =
        this.seesFreeWord(0) && this.seesFreeWord(1)
          ? this.addWords(clauses, field)
          : this.addClause(clauses, field, isFirst);
      if (isFirst) first = query;
    } while (!this.sees('close') && !this.sees('end'));
    if (clauses.length === 0) return undefined;
    if (clauses.length === 1 && first) return first;
    const having = (wanted: Occurrence) =>
      clauses.filter(({ occurrence }) => occurrence === wanted).map(({ query }) => query);
    return withoutPureNegation(
      new BooleanQuery({ must: having('must'), should: having('should'), mustNot: having('mustNot') }),
    );
  }

  /** A run of plain words is analysed as one text, so that synonyms and keywords can span spaces. */
  private addWords(clauses: Clause[], field: string | undefined): Query | undefined {
    const words: string[] = [];
    while (this.seesFreeWord(0)) words.push(unescape(this.tokens[this.at++].text));
    const query = this.build.words(field, words.join(' '));
    if (!query) return undefined;
    const parts = query instanceof BooleanQuery ? query.children : [query];
    for (const part of parts)
      clauses.push({ query: part, occurrence: this.operator === 'and' ? 'must' : 'should' });
    return query;
  }

  /** Gives the clause's query if it has no `+` or `-`. */
  private addClause(clauses: Clause[], field: string | undefined, isFirst: boolean): Query | undefined {
    const conjunction = isFirst ? undefined : (this.take('and') ?? this.take('or'))?.kind;
    const modifier = (this.take('plus') ?? this.take('not'))?.kind;
    const query = this.clause(field);
    const previous = clauses.at(-1);
    if (previous && previous.occurrence !== 'mustNot') {
      if (conjunction === 'and') previous.occurrence = 'must';
      if (conjunction === 'or' && this.operator === 'and') previous.occurrence = 'should';
    }
    const isRequired =
      this.operator === 'and' ? conjunction !== 'or' : modifier === 'plus' || conjunction === 'and';
    if (query)
      clauses.push({ query, occurrence: modifier === 'not' ? 'mustNot' : isRequired ? 'must' : 'should' });
    return modifier ? undefined : query;
  }

  private clause(outerField: string | undefined): Query | undefined {
    const field = this.fieldName() ?? outerField;
    if (!this.take('open')) return this.term(field);
    checkDepth(++this.depth);
    const query = this.group(field);
    this.depth--;
    this.expect('close', 'a bracket is not closed');
    return this.withBoost(query, this.take('boost'));
  }

  private fieldName(): string | undefined {
    const { kind, text } = this.tokens[this.at];
    if ((kind !== 'word' && text !== '*') || !this.sees('colon', 1)) return undefined;
    this.at += 2;
    return unescape(text);
  }

  private term(field: string | undefined): Query | undefined {
    const token = this.tokens[this.at];
    if (token.kind !== 'end') this.at++;
    const earlyBoost = this.take('boost');
    const tilde = token.kind === 'range' ? undefined : this.take('tilde')?.text;
    return this.withBoost(this.queryOfTerm(field, token, tilde), earlyBoost ?? this.take('boost'));
  }

  private queryOfTerm(
    field: string | undefined,
    token: QueryToken,
    tilde: string | undefined,
  ): Query | undefined {
    const { kind, text, position } = token;
    switch (kind) {
      case 'word':
      case 'sign':
        if (tilde === undefined) return this.build.words(field, unescape(text));
        return this.build.fuzzy(field, unescape(text), tilde ? parseFuzziness(tilde) : undefined);
      case 'quoted':
        return this.build.phrase(
          field,
          unescape(text),
          tilde && /^\d/.test(tilde) ? parseInt(tilde, 10) : undefined,
        );
      case 'prefix':
        return this.build.prefix(field, unescape(text.slice(0, -1)));
      case 'wildcard':
        return this.build.wildcard(field, text);
      case 'regexp':
        return this.build.regexp(field, text);
      case 'range':
        return this.build.range(field, boundsOf(token));
      default:
        throw syntaxError(
          position,
          `a term should stand here, and ${kind === 'end' ? 'the text ends' : `there is ${text}`}`,
        );
    }
  }

  private withBoost(query: Query | undefined, boost: QueryToken | undefined): Query | undefined {
    if (!query || !boost) return query;
    if (!Number.isFinite(Math.fround(Number(boost.text))))
      throw syntaxError(boost.position, 'the boost is too large');
    return boosted(query, Number(boost.text));
  }

  private seesFreeWord(ahead: number): boolean {
    if (!this.sees('word', ahead)) return false;
    const next = this.tokens[this.at + ahead + 1];
    return !BINDS_ITS_WORD.includes(next.kind) && !(next.kind === 'wildcard' && next.text === '*');
  }

  private sees(kind: TokenKind, ahead = 0): boolean {
    return this.tokens[this.at + ahead]?.kind === kind;
  }

  private take(kind: TokenKind): QueryToken | undefined {
    return this.sees(kind) ? this.tokens[this.at++] : undefined;
  }

  private expect(kind: TokenKind, problem: string): void {
    if (!this.take(kind)) throw syntaxError(this.tokens[this.at].position, problem);
  }
}

function boundsOf({ text, position }: QueryToken): RangeBounds {
  const [, from, to] = RANGE.exec(text.slice(1, -1).trim()) ?? [];
  if (to === undefined) throw syntaxError(position, 'a range must be as in [1 TO 5], {a TO b} or [1 TO *]');
  const end = (written: string) =>
    written === '*' ? undefined : unescape(written.replace(/^"([^]+)"$/, '$1'));
  return { from: end(from), to: end(to), includeFrom: text.startsWith('['), includeTo: text.endsWith(']') };
}
