import { illegalArgument, isAnnalError } from '#errors';
import type { JsonValue, Long } from '#json';
import type { FieldType, FormatOptions, RangeBounds, Sought } from '#mapping';
import { matchesWildcard } from '#notation';
import { ExistsQuery } from '../columns/exists-query';
import { FlagQuery } from '../columns/flag-query';
import { NumberRangeQuery, NumberSetQuery } from '../columns/number-queries';
import { MATCH_ALL, MATCH_NONE } from '../compound/all-or-none';
import { anyOf } from '../compound/any-of';
import { boosted } from '../compound/boost-query';
import type { Query } from '../query';
import { checkExpensiveAllowed, type QueryContext } from '../query-context';
import { creatingQuery } from '../query-error';
import { DEFAULT_SIMILARITY } from '../scoring/similarity';
import { ExpandingQuery } from '../terms/expanding-query';
import type { RankedPattern } from '../terms/term-expansion';
import type { TermField } from '../terms/term-field';
import { fitsPattern, rangePattern } from '../terms/term-pattern';
import { TermQuery } from '../terms/term-query';
import { TermSetQuery } from '../terms/term-set-query';
import type { Rewrite } from './rewrite';

/** Makes the plain queries of one mapped field, whatever its type. Each throws `query_shard_exception`. */
export class SearchField {
  /** `count` is called for each query made. */
  constructor(
    readonly type: FieldType,
    private readonly context: QueryContext,
    private readonly count: () => void,
  ) {}

  get termField(): TermField {
    const { name, storage, text } = this.type;
    return {
      name,
      storage: storage === 'text' ? 'text' : 'keyword',
      similarity: text?.similarity ?? DEFAULT_SIMILARITY,
      norms: storage === 'text' && text?.norms === true,
      frequencies: text?.indexOptions !== 'docs',
    };
  }

  /** Whether the field holds words, so that prefixes, wildcards and fuzziness make sense. */
  get hasWords(): boolean {
    return (this.type.family === 'text' || this.type.family === 'keyword') && this.type.name !== '_id';
  }

  /** Only text and indexed booleans are scored, as in OpenSearch. */
  term(value: JsonValue): Query {
    return this.create(() => {
      if (this.constants) return this.matchConstants([value]);
      const { family, name, boost } = this.type;
      const sought = this.type.term(value, { now: this.context.now });
      if (family === 'text' && sought.kind === 'term')
        return boosted(new TermQuery(this.termField, sought.term), boost);
      if (this.hasScoredFlags && sought.kind === 'numbers')
        return boosted(new FlagQuery(name, Number(sought.min)), boost);
      return boosted(this.queryOf(sought), boost);
    });
  }

  terms(values: JsonValue[]): Query {
    return this.create(() => {
      if (this.constants) return this.matchConstants(values);
      const terms = new Set<string>();
      const numbers = new Set<Long>();
      const spans: Query[] = [];
      for (const value of values) {
        const sought = this.type.term(value, { now: this.context.now });
        if (sought.kind === 'term') terms.add(sought.term);
        else if (sought.kind === 'numbers' && sought.min === sought.max) numbers.add(sought.min);
        else if (sought.kind !== 'nothing') spans.push(this.queryOf(sought));
      }
      if (this.type.family === 'boolean' && numbers.size === 1) return this.term(values[0]);
      if (terms.size > 0) spans.push(new TermSetQuery(this.termField, [...terms]));
      if (numbers.size > 0) spans.push(new NumberSetQuery(this.type.name, [...numbers]));
      return anyOf(spans);
    });
  }

  range(bounds: RangeBounds, options: FormatOptions = {}): Query {
    if (this.hasWords && !this.constants) checkExpensiveAllowed('range', this.context);
    return this.create(() => {
      const sought = this.type.range(bounds, { ...options, now: this.context.now });
      if (this.hasScoredFlags && sought.kind === 'numbers') {
        const flags = [0, 1].filter((flag) => flag >= sought.min && flag <= sought.max);
        if (flags.length === 1) return new FlagQuery(this.type.name, flags[0]);
      }
      if (!this.constants || sought.kind !== 'terms') return this.queryOf(sought);
      return fitsPattern(rangePattern(sought), this.constants[0]) ? MATCH_ALL : MATCH_NONE;
    });
  }

  exists(): Query {
    this.count();
    if (this.constants) return MATCH_ALL;
    const { indexed, aggregatable, stored } = this.type;
    return indexed || aggregatable || stored ? new ExistsQuery(this.type) : MATCH_NONE;
  }

  /** `kind` is what an error calls the query. */
  pattern(kind: string, pattern: RankedPattern, rewrite: Rewrite = 'constant'): Query {
    if (this.hasWords && !this.constants) checkExpensiveAllowed(kind, this.context);
    return this.create(() => {
      if (!this.hasWords) {
        const { name, type } = this.type;
        throw illegalArgument(
          `a ${kind} query needs a text or keyword field, and [${name}] is of type [${type}]`,
        );
      }
      if (this.constants)
        return this.constants.some((value) => fitsPattern(pattern, value)) ? MATCH_ALL : MATCH_NONE;
      return rewrite === 'constant' || !this.type.indexed
        ? new TermSetQuery(this.termField, pattern)
        : new ExpandingQuery(this.termField, pattern, rewrite);
    });
  }

  /** What a term-level query makes of its text: a keyword's normalizer applies, and a text field's analyzer does not. */
  normalize(text: string): string {
    return this.type.family === 'keyword' ? (this.type.text?.searchAnalyzer.normalize(text) ?? text) : text;
  }

  /** Runs `make`, and reports what it throws as a query that does not suit the index. */
  create(make: () => Query): Query {
    this.count();
    return creatingQuery(() => {
      this.type.requireSearchable();
      return make();
    });
  }

  private get hasScoredFlags(): boolean {
    return this.type.family === 'boolean' && this.type.indexed;
  }

  /** What every document has as its value, where that is so. An index goes by its aliases too. */
  private get constants(): string[] | undefined {
    if (this.type.name === '_index') return [this.context.index, ...(this.context.aliases ?? [])];
    return this.type.constant === undefined ? undefined : [this.type.constant];
  }

  private matchConstants(values: JsonValue[]): Query {
    const fits = (wanted: string, value: string) =>
      this.type.name === '_index' ? matchesWildcard(wanted, value) : wanted === value;
    return values.some((wanted) => this.constants?.some((value) => fits(String(wanted), value)))
      ? MATCH_ALL
      : MATCH_NONE;
  }

  private queryOf(sought: Sought): Query {
    switch (sought.kind) {
      case 'nothing':
        return MATCH_NONE;
      case 'term':
        return new TermSetQuery(this.termField, [sought.term]);
      case 'terms':
        return new TermSetQuery(this.termField, rangePattern(sought));
      case 'numbers':
        return new NumberRangeQuery(this.type.name, sought.min, sought.max);
    }
  }
}

/** With `lenient`, a field that cannot take a query finds nothing. A limit that was passed is still an error. */
export function leniently<T>(lenient: boolean, make: () => T): T | Query {
  try {
    return make();
  } catch (error) {
    const isMisfit = isAnnalError(error, 'query_shard_exception') && error.cause?.type !== 'too_many_clauses';
    if (lenient && isMisfit) return MATCH_NONE;
    throw error;
  }
}
