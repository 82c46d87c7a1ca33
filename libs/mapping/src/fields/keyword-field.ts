/// <reference lib="es2024.string" />
import type { Analyzer, Normalizer, Token } from '#analysis';
import { illegalArgument } from '#errors';
import type { JsonValue } from '#json';
import type { RangeBounds, Sought, TextSearch } from '../field-type';
import { readText, TERM_FORMAT } from '../values/value-formats';
import { type FieldSetup, MappedField, type Scalar, termRange } from './mapped-field';
import { similarityOf } from './similarity';

const UNCHANGED: Normalizer = { normalize: (value) => value };

export class KeywordField extends MappedField {
  /** Gives the stored term as one token. */
  readonly analyzer: Analyzer;
  override readonly text: TextSearch;
  protected readonly plainFormat = TERM_FORMAT;
  private readonly normalizer: Normalizer;
  private readonly ignoreAbove: number;

  constructor(setup: FieldSetup) {
    super(setup, 'keyword', 'keyword');
    const { definition, analyzers } = setup;
    this.normalizer =
      definition.normalizer === undefined ? UNCHANGED : analyzers.normalizer(definition.normalizer);
    this.ignoreAbove = definition.ignore_above ?? Infinity;
    this.analyzer = normalizingAnalyzer(this.normalizer, /^[^]*$/g);
    this.text = {
      searchAnalyzer: definition.split_queries_on_whitespace
        ? normalizingAnalyzer(this.normalizer, /\S+/g)
        : this.analyzer,
      searchQuoteAnalyzer: this.analyzer,
      norms: definition.norms ?? false,
      indexOptions: definition.index_options ?? 'docs',
      similarity: similarityOf(setup),
      hasOffsetVectors: false,
    };
  }

  store(value: Scalar): string | undefined {
    const text = typeof value === 'string' ? value : String(value);
    // Half of a surrogate pair has no UTF-8 form, so it would not come back from a segment as it went in.
    return text.length > this.ignoreAbove ? undefined : this.normalizer.normalize(text).toWellFormed();
  }

  term(value: JsonValue): Sought {
    return { kind: 'term', term: this.termOf(value) };
  }

  range(bounds: RangeBounds): Sought {
    return termRange(bounds, (value) => this.termOf(value));
  }

  private termOf(value: JsonValue): string {
    return this.normalizer.normalize(readText(value)).toWellFormed();
  }
}

export class ConstantKeywordField extends KeywordField {
  override readonly constant = this.definition.value;

  /** Stores nothing here: every row gets the value, whether or not its source has it. */
  override store(value: Scalar): undefined {
    if (String(value) === this.constant) return undefined;
    throw illegalArgument(`the constant_keyword field [${this.name}] accepts only [${this.constant}]`);
  }
}

/** Makes a token of each match of `piece`, and normalises it. */
function normalizingAnalyzer(normalizer: Normalizer, piece: RegExp): Analyzer {
  const tokens = (text: string): Token[] =>
    Array.from(text.matchAll(piece), ({ 0: term, index: start }, position) => ({
      term: normalizer.normalize(term),
      position,
      positionLength: 1,
      start,
      end: start + term.length,
      type: 'word',
      keyword: false,
    }));
  return {
    positionGap: 0,
    multiplies: false,
    tokens,
    normalize: (term) => normalizer.normalize(term),
    analyze(text, sink) {
      const all = tokens(text);
      for (const { term, position, start, end } of all) sink(term, position, start, end);
      return all.length;
    },
  };
}
