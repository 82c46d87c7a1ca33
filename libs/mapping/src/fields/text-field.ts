import type { Analyzer } from '#analysis';
import { illegalArgument } from '#errors';
import type { JsonValue } from '#json';
import type { RangeBounds, Sought, TextSearch } from '../field-type';
import type { IndexedField } from '../parsed-document';
import { readText, TERM_FORMAT } from '../values/value-formats';
import { type FieldSetup, MappedField, type Scalar, termRange } from './mapped-field';
import { similarityOf } from './similarity';

export class TextField extends MappedField {
  readonly analyzer: Analyzer;
  override readonly text: TextSearch;
  override readonly aggregatable: boolean;
  override readonly target?: IndexedField;
  protected readonly plainFormat = TERM_FORMAT;

  constructor(setup: FieldSetup) {
    super(setup, 'text', 'text');
    const { name, definition, analyzers } = setup;
    const named = (analyzer?: string): Analyzer | undefined =>
      analyzer === undefined ? undefined : analyzers.analyzer(analyzer);
    const own = definition.analyzer === 'default' ? undefined : named(definition.analyzer);
    const ownSearch = named(definition.search_analyzer) ?? own;
    this.analyzer = own ?? analyzers.default;
    this.aggregatable = definition.fielddata ?? false;
    this.text = {
      searchAnalyzer: ownSearch ?? analyzers.defaultSearch,
      searchQuoteAnalyzer:
        named(definition.search_quote_analyzer) ?? ownSearch ?? analyzers.defaultSearchQuote,
      norms: definition.norms ?? true,
      indexOptions: definition.index_options ?? 'positions',
      similarity: similarityOf(setup),
      hasOffsetVectors: definition.term_vector?.startsWith('with_positions_offsets') ?? false,
    };
    const positionGap = definition.position_increment_gap ?? this.analyzer.positionGap;
    if (this.indexed) this.target = { name, storage: 'text', analyzer: this.analyzer, positionGap };
    this.checkOptions();
  }

  store(value: Scalar): string {
    return typeof value === 'string' ? value : String(value);
  }

  term(value: JsonValue): Sought {
    return { kind: 'term', term: readText(value) };
  }

  range(bounds: RangeBounds): Sought {
    return termRange(bounds, readText);
  }

  override requireAggregatable(): void {
    if (this.aggregatable) return;
    throw illegalArgument(
      `the text field [${this.name}] cannot be sorted or aggregated; use a keyword field, such as [${this.name}.keyword] of a dynamic mapping, or set fielddata=true on it`,
    );
  }

  private checkOptions(): void {
    const { definition } = this;
    const hasPositions = this.text.indexOptions === 'positions' || this.text.indexOptions === 'offsets';
    for (const option of ['fielddata', 'index_prefixes', 'index_phrases'] as const) {
      if (definition[option] && !this.indexed)
        throw illegalArgument(`[${option}] needs field [${this.name}] to be indexed`);
    }
    for (const option of ['position_increment_gap', 'index_phrases'] as const) {
      if (definition[option] !== undefined && !hasPositions) {
        throw illegalArgument(
          `[${option}] needs field [${this.name}] to have positions in its [index_options]`,
        );
      }
    }
  }
}
