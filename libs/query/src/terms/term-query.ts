import type { Query, SegmentRows, ShardSearch, TermWeight, Weight } from '../query';
import { maskRows } from '../rows/row-sets';
import { FrequencyWeight } from '../scoring/frequency-weight';
import { StrongestRows } from '../scoring/strongest-rows';
import type { SoughtText } from '../sought-text';
import type { TermField } from './term-field';
import { TermReader } from './term-reader';

/** One term, scored by the field's similarity. */
export class TermQuery implements Query {
  /** `blendedRowCount` stands in for the term's own document frequency. */
  constructor(
    readonly field: TermField,
    readonly term: string,
    private readonly blendedRowCount?: number,
  ) {}

  async weight(search: ShardSearch, boost = 1): Promise<Weight> {
    const reader = new TermReader(search, this.field.name, this.term);
    const blended = this.blendedRowCount;
    if (blended === undefined) return new OneTermWeight(this, search, boost, reader).prepared();
    return new FrequencyWeight(this, search, boost, {
      occurrences: (segment, options) => reader.occurrences(segment, options),
      cost: (segment) => reader.cost(segment),
      rowCounts: async () => [blended],
    }).prepared();
  }

  describe(): string {
    return `${this.field.name}:${this.term}`;
  }

  sought(): SoughtText[] {
    return [{ kind: 'term', field: this.field.name, boost: 1, term: this.term }];
  }
}

class OneTermWeight extends FrequencyWeight implements TermWeight {
  readonly summedTerms = [this];
  private readonly hasFrequencies: boolean;

  constructor(
    query: TermQuery,
    search: ShardSearch,
    boost: number,
    private readonly reader: TermReader,
  ) {
    super(query, search, boost, reader);
    this.hasFrequencies = query.field.frequencies;
  }

  rowCount(): Promise<number> {
    return this.reader.rowCount();
  }

  async ceiling(): Promise<number> {
    return (await this.scorer()).ceiling;
  }

  async strongest(count: number): Promise<SegmentRows> {
    const { inverseNorms } = await this.scorer();
    const strongest = this.hasFrequencies && inverseNorms && new StrongestRows(count, inverseNorms);
    const found: SegmentRows = new Map();
    for (const segment of this.search.view.segments) {
      const { rows, frequencies } = await this.reader.postings(segment);
      const norms = await this.norms(segment);
      const isRanked = strongest && frequencies && norms;
      found.set(
        segment,
        isRanked ? strongest.of(segment, { rows, frequencies }, norms) : maskRows(rows, segment.visible),
      );
      await this.search.checkpoint.pause();
    }
    return found;
  }
}
