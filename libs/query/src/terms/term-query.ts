import type { Query, ShardSearch, Weight } from '../query';
import { FrequencyWeight } from '../scoring/frequency-weight';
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
    if (blended === undefined) return FrequencyWeight.of(this, search, boost, reader);
    return FrequencyWeight.of(this, search, boost, {
      occurrences: (segment, options) => reader.occurrences(segment, options),
      cost: (segment) => reader.cost(segment),
      rowCounts: async () => [blended],
    });
  }

  describe(): string {
    return `${this.field.name}:${this.term}`;
  }

  sought(): SoughtText[] {
    return [{ kind: 'term', field: this.field.name, boost: 1, term: this.term }];
  }
}
