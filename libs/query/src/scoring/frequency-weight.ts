import type { SegmentView } from '#segments';
import { explanation } from '../explanation';
import type { Explanation, Matches, MatchOptions, Query, ShardSearch, Weight } from '../query';
import { NO_MATCHES } from '../rows/matches';
import { fieldStatistics, type TermField } from '../terms/term-field';
import { scorerOf, type Scorer } from './similarity';

/** Visible rows, and how often each holds a term or phrase. Without `frequencies` it is once. */
export interface Occurrences {
  rows: Int32Array;
  frequencies?: Int32Array | Float32Array;
}

/** Finds a term, some synonyms or a phrase in one field. */
export interface OccurrenceSource {
  /** Frequencies may be left out if `scores` are not wanted. */
  occurrences(segment: SegmentView, options: MatchOptions): Promise<Occurrences>;
  cost(segment: SegmentView): Promise<number>;
  /** The document frequencies whose idf is summed. */
  rowCounts(): Promise<number[]>;
}

/** Scores occurrences by the field's similarity. It reads statistics only when a score is first wanted. */
export class FrequencyWeight implements Weight {
  private createdScorer?: Promise<Scorer>;

  constructor(
    private readonly query: Query & { field: TermField },
    protected readonly search: ShardSearch,
    private readonly boost: number,
    private readonly source: OccurrenceSource,
  ) {}

  /** Under shared statistics, reads the counts now: other shards need them even if this one scores no row. */
  async prepared(): Promise<this> {
    if (this.search.statistics) await this.scorer();
    return this;
  }

  async matches(segment: SegmentView, options: MatchOptions): Promise<Matches> {
    const { rows, frequencies } = await this.source.occurrences(segment, options);
    if (rows.length === 0) return NO_MATCHES;
    if (!options.scores) return { rows };
    const scorer = await this.scorer();
    const counted = this.query.field.frequencies ? frequencies : undefined;
    return { rows, scores: scorer.score(rows, counted, await this.norms(segment)) };
  }

  cost(segment: SegmentView): Promise<number> {
    return this.source.cost(segment);
  }

  async explain(segment: SegmentView, row: number): Promise<Explanation | undefined> {
    const found = await this.source.occurrences(segment, { scores: true, within: Int32Array.of(row) });
    if (found.rows.length === 0) return undefined;
    const scorer = await this.scorer();
    const frequency = this.query.field.frequencies ? (found.frequencies?.[0] ?? 1) : 1;
    const score = scorer.explain(frequency, (await this.norms(segment))?.[row]);
    return explanation(score.value, `weight(${this.query.describe()}), result of:`, [score]);
  }

  protected scorer(): Promise<Scorer> {
    return (this.createdScorer ??= this.createScorer());
  }

  protected norms(segment: SegmentView): Promise<Uint8Array | undefined> | undefined {
    return this.query.field.norms ? segment.norms(this.query.field.name) : undefined;
  }

  private async createScorer(): Promise<Scorer> {
    const { name, similarity } = this.query.field;
    const field = await fieldStatistics(this.search, name);
    return scorerOf(similarity, this.boost, { field, rowCounts: await this.source.rowCounts() });
  }
}
