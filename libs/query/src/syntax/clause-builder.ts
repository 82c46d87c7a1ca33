import type { Analyzer } from '#analysis';
import type { RangeBounds } from '#mapping';
import { MATCH_ALL } from '../compound/all-or-none';
import { BooleanQuery } from '../compound/boolean-query';
import { boosted } from '../compound/boost-query';
import { bestOf } from '../compound/dis-max-query';
import { fieldExists } from '../fields/field-exists';
import { resolveFields, type BoostedField, type FieldPattern } from '../fields/field-list';
import type { Rewrite } from '../fields/rewrite';
import { leniently, type SearchField } from '../fields/search-field';
import { parseFuzziness, type Fuzziness } from '../patterns/fuzzy-pattern';
import { checkRegexpLength } from '../patterns/pattern-compiler';
import { DEFAULT_REGEXP_OPERATORS } from '../patterns/regexp-syntax';
import type { Query } from '../query';
import { queryError } from '../query-error';
import type { QueryParser } from '../query-parser';
import { prefixPattern } from '../terms/term-pattern';
import { fuzzyWord } from '../text/fuzzy-word';
import { matchFields, tieBreakerOf, type MultiMatchOptions } from '../text/match-fields';
import type { FuzzyOptions } from '../text/match-options';
import { FieldTarget } from '../text/text-target';
import { slotsOf } from '../text/token-graph';

export interface ClauseOptions {
  /** Searched by a clause that names no field. */
  fields: FieldPattern[];
  /** For words. Phrases take its analyzer, slop, leniency and tie breaker. */
  text: MultiMatchOptions;
  fuzzy: FuzzyOptions;
  /** For a `~` with no number. By default AUTO. */
  fuzziness?: Fuzziness;
  quoteAnalyzer?: Analyzer;
  quoteFieldSuffix?: string;
  analyzeWildcard?: boolean;
  allowLeadingWildcard?: boolean;
  maxStates?: number;
  rewrite?: Rewrite;
  timeZone?: string;
}

const COMPARISON = /^([<>])(=?)([^]+)$/;

/** Makes the queries for the clauses of a query string. `name` is the field or pattern that a clause names, if any. */
export class ClauseBuilder {
  private readonly resolved = new Map<string, BoostedField[]>();

  constructor(
    private readonly parser: QueryParser,
    private readonly options: ClauseOptions,
  ) {}

  /** After a field's name, `>5` and `<=b` are ranges. */
  words(name: string | undefined, text: string): Query | undefined {
    if (name === '_exists_') return fieldExists(text, this.parser);
    const [, sign, orEqual, bound] = (name !== undefined && COMPARISON.exec(text)) || [];
    if (sign === '>') return this.range(name, { from: bound, includeFrom: orEqual !== '', includeTo: true });
    if (sign === '<') return this.range(name, { to: bound, includeFrom: true, includeTo: orEqual !== '' });
    if (
      this.options.timeZone !== undefined &&
      name !== undefined &&
      this.parser.field(name)?.type.family === 'date'
    ) {
      return this.range(name, { from: text, to: text, includeFrom: true, includeTo: true });
    }
    return matchFields(this.fields(name), text, this.options.text);
  }

  phrase(name: string | undefined, text: string, slop = this.options.text.slop): Query | undefined {
    if (name === '_exists_') return fieldExists(text, this.parser);
    const { quoteAnalyzer, quoteFieldSuffix, text: options } = this.options;
    const analyzer = quoteAnalyzer ?? options.analyzer;
    return matchFields(this.fields(name, quoteFieldSuffix), text, {
      ...options,
      type: 'phrase',
      analyzer,
      slop,
    });
  }

  fuzzy(
    name: string | undefined,
    word: string,
    fuzziness = this.options.fuzziness ?? parseFuzziness('AUTO'),
  ): Query {
    return this.inEachField(name, (field) =>
      fuzzyWord(field, this.normalize(field, word), fuzziness, this.options.fuzzy),
    );
  }

  prefix(name: string | undefined, text: string): Query {
    return this.inEachField(name, (field) => {
      if (this.options.analyzeWildcard && field.hasWords) return this.analyzedPrefix(field, text);
      return field.pattern('prefix', prefixPattern(this.normalize(field, text)), this.options.rewrite);
    });
  }

  wildcard(name: string | undefined, pattern: string): Query {
    if (pattern === '*') {
      const searched = name ?? this.options.fields.find((field) => field.pattern === '*')?.pattern;
      if (searched === '*') return MATCH_ALL;
      return searched === undefined
        ? this.inEachField(name, (field) => field.exists())
        : fieldExists(searched, this.parser);
    }
    if (this.options.allowLeadingWildcard === false && /^[*?]/.test(pattern)) {
      throw queryError(`[${pattern}] starts with a wildcard, which [allow_leading_wildcard] forbids`);
    }
    return this.inEachField(name, (field) => {
      const compiled = this.parser.patterns.wildcard(pattern, (letters) => this.normalize(field, letters));
      return field.pattern('wildcard', compiled, this.options.rewrite);
    });
  }

  regexp(name: string | undefined, text: string): Query {
    checkRegexpLength(text, this.parser.context.settings);
    const { maxStates, rewrite } = this.options;
    const syntax = { operators: DEFAULT_REGEXP_OPERATORS, caseless: false };
    return this.inEachField(name, (field) =>
      field.pattern(
        'regexp',
        this.parser.patterns.regexp(this.normalize(field, text), syntax, maxStates),
        rewrite,
      ),
    );
  }

  range(name: string | undefined, bounds: RangeBounds): Query {
    return this.inEachField(name, (field) => {
      const [from, to] = [bounds.from, bounds.to].map((end) =>
        typeof end === 'string' ? this.normalize(field, end) : end,
      );
      const timeZone = field.type.family === 'date' ? this.options.timeZone : undefined;
      return field.range({ ...bounds, from, to }, { timeZone });
    });
  }

  private analyzedPrefix(field: SearchField, text: string): Query {
    const slots = slotsOf(this.analyzerOf(field)?.tokens(text) ?? []);
    const target = new FieldTarget(field, {});
    const clauses = slots.map(({ terms }, i) => {
      if (i < slots.length - 1) return target.word(terms);
      const should = terms.map((term) => field.pattern('prefix', prefixPattern(term), this.options.rewrite));
      return should.length === 1 ? should[0] : new BooleanQuery({ should });
    });
    if (clauses.length === 1) return clauses[0];
    return new BooleanQuery(this.options.text.operator === 'and' ? { must: clauses } : { should: clauses });
  }

  private inEachField(name: string | undefined, make: (field: SearchField) => Query): Query {
    const { text } = this.options;
    const queries = this.fields(name).map(({ field, boost }) =>
      boosted(
        leniently(text.lenient ?? false, () => make(field)),
        boost,
      ),
    );
    return bestOf(queries, tieBreakerOf(text));
  }

  private fields(name: string | undefined, suffix?: string): BoostedField[] {
    const key = JSON.stringify([name, suffix]);
    const patterns = name === undefined ? this.options.fields : [{ pattern: name, boost: 1 }];
    const fields = this.resolved.get(key) ?? resolveFields(patterns, this.parser, suffix);
    this.resolved.set(key, fields);
    return fields;
  }

  private analyzerOf(field: SearchField): Analyzer | undefined {
    return this.options.text.analyzer ?? field.type.text?.searchAnalyzer;
  }

  private normalize(field: SearchField, text: string): string {
    return field.hasWords ? (this.analyzerOf(field)?.normalize(text) ?? text) : text;
  }
}
